/* Finds the places at which a record can be cut without changing what the query's regexes match.
 *
 * Matches do not overlap, so each depends on those before it on its strand: AA matches poly-A at
 * even places only, and on the - strand it counts from the far end. But nothing carries over a
 * place that no match can span, so both strands can start afresh there. Such a place is found from
 * the letters around it, with each regex's outline. Where there is none, as within a long repeat,
 * the record stays in one piece. */
#pragma once

#include "engine/query.h"

struct cutter;

#define CUTTER_NONE SIZE_MAX

/* NULL if some regex may need a whole record. The query has a regex, and outlives the cutter. */
struct cutter *cutter_create(const struct query *query);
void cutter_free(struct cutter *cutter);

/* The most letters that cutter_find reads on either side of `from`, or that a search of either
 * part needs beyond the cut. */
size_t cutter_margin(const struct cutter *cutter);

/* Returns a cut at or after `from`, by no more than half the margin, or CUTTER_NONE. Only some
 * places are tried, so it need not be the nearest. `letters` is any part of one record. */
size_t cutter_find(const struct cutter *cutter, struct span letters, size_t from);
