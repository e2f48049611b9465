/* Circular records: lays them out so that engines can search them as linear text, and picks out the
 * hits that count. circular.c has a worked example. */
#pragma once

#include "match/matcher.h"

struct circular_layout {
    bool all;      /* every record is circular, marked or not */
    size_t margin; /* letters that a hit may need on either side of its start */
    bool chained;  /* a regex's match may run a whole turn past the margin */
};

/* Adds a wrap to both sides of each circular record, and returns whether the chunk has any. */
bool circular_unroll(struct chunk *chunk, struct circular_layout layout);

/* Some circular records need a scan of their own, in which the engine is told their period.
 * Shortens the scan's range to cover either one such record or none. The range may end up empty.
 * Returns where the next scan starts. */
size_t circular_narrow(const struct chunk *chunk, const struct matcher *matcher, struct scan *scan);

/* Appends each hit of the sorted list `found` that starts within its record, rather than in a wrap,
 * and is no longer than the record. */
void circular_keep(const struct chunk *chunk, const struct hit_list *found, struct hit_list *hits);
