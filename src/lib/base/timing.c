#include "base/timing.h"

#include <time.h>

static uint64_t read_clock(clockid_t clock)
{
    struct timespec now;
    if (clock_gettime(clock, &now) != 0)
        return 0;
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

uint64_t timing_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

static double seconds_between(uint64_t less, uint64_t more)
{
    return more > less ? (double)(more - less) / 1e9 : 0;
}

struct timing_totals timing_totals(const struct timing *timing)
{
    const _Atomic uint64_t *const spent = timing->nanoseconds;
    return (struct timing_totals){
        .serial = seconds_between(spent[TIMED_ASIDE], spent[TIMED_IN_ORDER]),
        .work = seconds_between(spent[TIMED_IDLE], read_clock(CLOCK_PROCESS_CPUTIME_ID)),
    };
}
