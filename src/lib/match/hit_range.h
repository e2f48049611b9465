/* The hits that start in [from, to) of a chunk, sorted. Successive ranges tile what the chunks own,
 * so a record is complete once `to` has passed its newline. */
#pragma once

#include "engine/hit.h"
#include "input/chunk.h"

struct hit_range {
    const struct chunk *chunk;
    const struct hit *hits;
    size_t count;
    size_t from;
    size_t to;
};

/* The part of the range from `from` to `to`. */
struct hit_range hit_range_part(const struct hit_range *range, size_t from, size_t to);

/* How many records or lines end within the range. */
size_t hit_range_count_records(const struct hit_range *range);

/* For assertions: whether the chunk owns the range, and the first and last hits lie within the
 * range and are in order. */
bool hit_range_is_sound(const struct hit_range *range);
