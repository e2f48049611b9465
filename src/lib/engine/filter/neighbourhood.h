/* Lists the keys, of packed dna, that lie within some errors of a segment of a needle. */
#pragma once

#include "engine/filter/seed_shape.h"

/* The caller sets the first four fields, zeroes the rest, and frees `keys` in the end. */
struct neighbourhood {
    const struct seed_codes *codes;
    unsigned key_letters;
    bool gaps;
    /* the segment's start is fixed in the text, so keys may begin with an insertion */
    bool anchored;

    uint64_t *keys; /* has room for twice `capacity`, for sorting */
    size_t count;
    size_t capacity;
};

/* Replaces `keys` with the distinct keys within `radius` errors of the segment. If the segment runs
 * out before a key is full, the key is listed with every possible ending. */
void neighbourhood_list(struct neighbourhood *near, struct span segment, unsigned radius);
