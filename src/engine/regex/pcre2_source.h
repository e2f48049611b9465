/* What is done to an expression's text before PCRE2 compiles it. Each function appends to `target`.
 */
#pragma once

#include "base/buffer.h"

/* The numbers of the callouts that stand for anchors on a circle. */
enum circle_callout {
    CALLOUT_START = 253,
    CALLOUT_END,
    CALLOUT_EITHER,
};

/* For -x if `line`, else for -w. */
void source_match_whole(struct span source, bool line, struct buffer *target);

/* A circle is searched as several turns in a row, so ^ and $ must hold in the subject's middle,
 * which only a callout can do. Returns whether there was any anchor. */
bool source_call_out_anchors(struct span source, struct buffer *target);

/* PCRE2 copies a group for each of its repeats, and soon runs out of room. This calls the group
 * instead. Returns false if that would change what numbered groups refer to. */
bool source_call_repeated_groups(struct span source, struct buffer *target);

/* Before 10.43, PCRE2's JIT gives up too early where a repeat follows a group whose length varies,
 * as in (TC|T)G*C. This errs on the side of true. */
bool source_may_trip_jit(struct span source);
