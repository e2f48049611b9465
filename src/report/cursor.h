/* Cuts ranges of hits into excerpts, by record or line. It leaps over those without hits, unless
 * the recipe asks for them. */
#pragma once

#include "report/step.h"
#include "simd/simd.h"

/* To begin an input, set the first three and zero the rest. */
struct cursor {
    struct report *report;
    struct step *first;
    const struct simd_kernels *kernels;

    bool open;   /* what is at the cursor has had hits, and must be closed */
    size_t next; /* the cursor: a record's index or, in bare lines, a line's offset */

    /* For records. It is filled in afresh for each, but for the fields that the recipe leaves
     * empty. */
    struct excerpt excerpt;

    /* For bare lines. */
    size_t line_end; /* of the open line */
    size_t counted;  /* the offset of the line that has `number` */
    uint64_t number;
};

/* Goes on at `offset`, where a line or record starts, rather than where the last range ended. */
static inline void cursor_seek(struct cursor *cursor, const struct chunk *chunk, size_t offset)
{
    cursor->next = offset;
    cursor->counted = 0;
    cursor->number = chunk->first_number;
}

void cursor_take_records(struct cursor *cursor, const struct hit_range *range);
void cursor_take_lines(struct cursor *cursor, const struct hit_range *range);

/* How many hits, from `first` on, start no later than `newline`. */
static inline size_t cursor_hits_until(const struct hit_range *range, size_t first, size_t newline)
{
    size_t next = first;
    while (next < range->count && range->hits[next].start <= newline)
        next++;
    return next - first;
}
