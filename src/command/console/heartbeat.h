/* Keeps the progress bar going through one long call that reports nothing, such as a sort. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>

#include "console/console.h"

struct heartbeat {
    struct console *console; /* may be NULL */
    const char *label;
    uint64_t bytes; /* shown as the amount so far */
    atomic_bool beating;
    pthread_t thread;
};

/* The caller sets the first three fields. If no thread can be started, the bar just stands
 * still. */
void heartbeat_start(struct heartbeat *heartbeat);
void heartbeat_stop(struct heartbeat *heartbeat);
