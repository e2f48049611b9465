/* Starts threads with a stack that suits `ulimit -v`. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

/* False if the system refuses; callers then make do with the threads they have. */
bool thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument);
