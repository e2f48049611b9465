/* What flows from step to step: some of the hits of one record, in order. A line counts as a
 * record. A record with hits comes as one or more excerpts, and hits with the same start share one.
 * A record without hits is left out, unless the recipe asks for it or it closes a pair. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/span.h"
#include "engine/hit.h"

/* Everything that it points to lasts only for the call. */
struct excerpt {
    const struct hit *hits;
    size_t count;
    struct span letters; /* enough of the record for the hits and their flanks */
    size_t base;         /* the offset, as hits count, of letters[0] */
    uint64_t shift;      /* added to a hit's offset, modulo 2^64, gives its place in the record */
    uint64_t period;     /* the length of a circular record, else 0 */
    uint64_t length;     /* of the record; until its last excerpt, it may be only what is known */
    uint64_t number;
    struct span id;     /* empty if the record has none, or if the recipe uses none */
    struct span header; /* only under --ids */
    struct span raw[2]; /* if `closes`: the record as in the input, or a pair's two mates */
    bool second_mate;
    bool binary;
    bool tied;     /* --best unique has taken the record's hits away */
    bool last;     /* of its record */
    bool closes;   /* the last of what is selected as one: a record, or a pair */
    bool selected; /* set by the selection step; final once `closes` */
};

static inline void excerpt_set_hits(struct excerpt *excerpt, const struct hit_list *hits)
{
    excerpt->hits = hits->items;
    excerpt->count = hits->count;
}
