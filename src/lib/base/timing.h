/* Measures how much of a run is serial, which bounds what more cores can gain. Every function
 * accepts NULL, and then reads no clock. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

enum timed {
    TIMED_IN_ORDER, /* cutting and committing, which one thread does at a time */
    TIMED_ASIDE,    /* the part of that spent in write(), or waiting for a task */
    TIMED_IDLE,     /* spinning while waiting for work */
    TIMED_COUNT,
};

/* All zeros to begin with. */
struct timing {
    _Atomic uint64_t nanoseconds[TIMED_COUNT];
};

/* Nanoseconds on a clock that only moves forward. */
uint64_t timing_now(void);

static inline uint64_t timing_start(const struct timing *timing)
{
    return timing != NULL ? timing_now() : 0;
}

static inline void timing_stop(struct timing *timing, enum timed what, uint64_t start)
{
    if (timing != NULL)
        timing->nanoseconds[what] += timing_now() - start;
}

/* In seconds of processor time so far. */
struct timing_totals {
    double serial;
    double work;
};

struct timing_totals timing_totals(const struct timing *timing);
