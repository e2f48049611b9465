/* A thread that offers the bar the same state until told to stop; the bar decides when to draw. */
#include "console/heartbeat.h"

#include <time.h>

#include "base/thread.h"

static void *beat(void *argument)
{
    const struct timespec pause = {.tv_nsec = 10L * 1000 * 1000};
    struct heartbeat *const heartbeat = argument;
    while (heartbeat->beating) {
        console_show_progress(heartbeat->console, heartbeat->label, heartbeat->bytes, 0);
        nanosleep(&pause, NULL);
    }
    return NULL;
}

void heartbeat_start(struct heartbeat *heartbeat)
{
    heartbeat->beating = console_has_progress(heartbeat->console);
    if (heartbeat->beating && !thread_start(&heartbeat->thread, beat, heartbeat))
        heartbeat->beating = false;
}

void heartbeat_stop(struct heartbeat *heartbeat)
{
    if (atomic_exchange(&heartbeat->beating, false))
        pthread_join(heartbeat->thread, NULL);
}
