#include "base/thread.h"

#include "base/interrupts.h"
#include "base/sizes.h"

#define THREAD_STACK (2 * MIB)

bool thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    /* A new thread inherits the mask, and so never takes an interrupt. */
    const sigset_t before = interrupts_hold();
    const bool started = pthread_attr_setstacksize(&attributes, THREAD_STACK) == 0 &&
                         pthread_create(thread, &attributes, run, argument) == 0;
    interrupts_release(&before);
    pthread_attr_destroy(&attributes);
    return started;
}
