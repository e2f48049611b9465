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

/* Whether it keeps those promises; for assertions. It looks at the outer hits alone. */
bool hit_range_is_sound(const struct hit_range *range);
