/* An excerpt is what flows from step to step: some of the hits of one record, in order. A line
 * counts as a record. A record with hits comes as one or more excerpts, and hits with the same
 * start are always in the same excerpt. A record without hits is left out, unless the recipe asks
 * for it or it is needed to close a pair. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/span.h"
#include "engine/hit.h"

/* The memory that an excerpt points to is valid only during the call that passes it. */
struct excerpt {
    const struct hit *hits;
    size_t count;
    struct span letters; /* enough of the record for the hits and their flanks */
    size_t base;         /* the offset of letters[0], in the same terms as a hit's start */
    uint64_t shift;      /* added to a hit's offset, modulo 2^64, gives its place in the record */
    uint64_t period;     /* the length of a circular record, else 0 */
    uint64_t length;     /* of the record; may be too small until its last excerpt */
    uint64_t number;
    struct span id;     /* empty if the record has none, or if the recipe uses none */
    struct span header; /* only under --ids */
    struct span raw[2]; /* if `closes`: the record as in the input, or a pair's two mates */
    bool second_mate;
    bool binary;
    bool last;     /* this is the record's last excerpt */
    bool closes;   /* `last`, and for mates only in the second one: it ends the pair */
    bool selected; /* set by the selection step; final once `closes` */
};

static inline void excerpt_set_hits(struct excerpt *excerpt, const struct hit_list *hits)
{
    excerpt->hits = hits->items;
    excerpt->count = hits->count;
}
