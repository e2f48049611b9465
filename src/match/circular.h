/* Circular records. Each is laid out with its own letters repeated on both sides, so that engines
 * can treat it as linear; hits that start in the repeats are then dropped. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "engine/engine.h"
#include "input/chunk.h"

struct circular_layout {
    bool all;       /* every record is circular, marked or not */
    size_t margin;  /* letters that a hit may need on either side of its start */
    bool has_regex; /* which may need a whole turn more */
};

/* Lays out the chunk's circular records, and returns whether it has any. */
bool circular_unroll(struct chunk *chunk, struct circular_layout layout);

/* Cuts the scan short so that it holds no record that engines must know to be circular, or else
 * just one, with its period. May leave the range empty. Returns where the next scan starts. */
size_t circular_narrow(const struct chunk *chunk, const struct query *query, struct scan *scan);

/* Appends those of the sorted `found` that start within their record and are no longer than it. */
void circular_keep(const struct chunk *chunk, const struct hit_list *found, struct hit_list *hits);
