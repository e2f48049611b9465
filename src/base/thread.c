#include "base/thread.h"

#include <signal.h>

#include "base/sizes.h"

#define THREAD_STACK (2 * MIB)

/* A new thread inherits the mask, so only the main thread takes these signals. It can then hold
 * them off while it puts an output in place. Returns the earlier mask. */
static sigset_t block_interrupts(void)
{
    static const int interrupts[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    sigset_t blocked;
    sigset_t before;
    sigemptyset(&blocked);
    for (size_t index = 0; index < COUNT_OF(interrupts); index++)
        sigaddset(&blocked, interrupts[index]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    return before;
}

bool thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    const sigset_t before = block_interrupts();
    const bool started = pthread_attr_setstacksize(&attributes, THREAD_STACK) == 0 &&
                         pthread_create(thread, &attributes, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}
