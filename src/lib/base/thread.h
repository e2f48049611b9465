/* Starts threads with a small, fixed stack, so that many of them fit under a limit on address space
 * (`ulimit -v`). */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* False if the system refuses; callers then make do with the threads they have. */
bool thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument);
