/* Where one read lies on the reference. */
#pragma once

#include "base/buffer.h"
#include "engine/hit.h"
#include "engine/query.h"

/* Its CIGAR follows it in memory, padded so that the next place is aligned. */
struct place {
    uint64_t record;
    uint64_t start;
    uint32_t read;
    uint32_t errors; /* the cost */
    uint32_t edits;  /* SAM's NM */
    uint32_t cigar_length : 31;
    uint32_t minus : 1;
};

static inline struct span place_cigar(const struct place *place)
{
    return (struct span){(const uint8_t *)(place + 1), place->cigar_length};
}

size_t place_size(const struct place *place);

/* Appends the place of a hit in `text`; `where` gives its first three fields. `ops` is working
 * room. */
void place_append(struct buffer *list, const struct query *query, const struct hit *hit,
                  const uint8_t *text, struct place where, struct buffer *ops);
