/* Where one read lies on the reference. */
#pragma once

#include "base/buffer.h"
#include "engine/hit.h"
#include "engine/query.h"

/* In a list, each place is followed by the text of its CIGAR, which is padded so that the next
 * place is aligned. */
struct place {
    uint64_t record;
    uint64_t start;
    uint32_t read;
    uint32_t errors; /* the alignment's cost, weighted by --costs */
    uint32_t edits;  /* SAM's NM */
    uint32_t cigar_length : 31;
    uint32_t minus : 1;
};

static inline struct span place_cigar(const struct place *place)
{
    return (struct span){(const uint8_t *)(place + 1), place->cigar_length};
}

/* The bytes that the place takes in a list, with its CIGAR and padding. */
size_t place_size(const struct place *place);

/* Aligns a hit in `text`, and appends its place to the list. `where` supplies the place's `record`,
 * `start` and `read`. `ops` is working memory. */
void place_append(struct buffer *list, const struct query *query, const struct hit *hit,
                  const uint8_t *text, struct place where, struct buffer *ops);
