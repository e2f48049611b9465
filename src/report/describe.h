/* From the engines' hits to what outputs show of them. */
#pragma once

#include "output/format.h"
#include "report/step.h"

/* A regex's empty match selects its line, but is neither shown nor counted. */
static inline bool hit_is_empty(const struct hit *hit)
{
    return hit->start == hit->end;
}

/* The record's ID or the line's number, made up in `room` if need be. */
struct span describe_record(const struct report *report, const struct excerpt *excerpt,
                            struct buffer *room);

/* Sets all of `shown` but its record. The alignment is traced only if there is `ops` to hold it.
 */
void describe_hit(const struct report *report, const struct excerpt *excerpt, const struct hit *hit,
                  struct buffer *ops, struct shown_hit *shown);
