#include "base/thread.h"

#include <signal.h>

#include "base/sizes.h"

#define THREAD_STACK (2 * MIB)

/* A new thread inherits the mask. It leaves the signals that are sent to the process to the
 * caller's threads, and takes only those that its own acts raise. Returns the earlier mask. */
static sigset_t block_signals(void)
{
    static const int own[] = {SIGPIPE, SIGXFSZ, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP};
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (size_t index = 0; index < COUNT_OF(own); index++)
        sigdelset(&blocked, own[index]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    return before;
}

bool thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    const sigset_t before = block_signals();
    const bool started = pthread_attr_setstacksize(&attributes, THREAD_STACK) == 0 &&
                         pthread_create(thread, &attributes, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}
