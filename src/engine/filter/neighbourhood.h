/* Lists the keys, of packed dna, that lie within some errors of a segment of a needle. */
#pragma once

#include "engine/filter/seed_shape.h"

/* Set the first four, and zero the rest. */
struct neighbourhood {
    const struct seed_codes *codes;
    unsigned key_letters;
    bool gaps;
    bool anchored; /* a key may start with letters that the segment lacks */

    uint64_t *keys; /* the second half is room to sort */
    size_t count;
    size_t capacity;
};

/* Replaces the keys, each of which comes once. Where the segment runs out, they end in every way.
 */
void neighbourhood_list(struct neighbourhood *near, struct span segment, unsigned radius);
void neighbourhood_free(struct neighbourhood *near);
