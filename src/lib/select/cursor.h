/* Cuts ranges of hits into excerpts, by record or line, and hands them to the first step. Records
 * and lines without hits are skipped, unless the recipe asks for them. */
#pragma once

#include "report/step.h"
#include "simd/simd.h"

/* To begin an input, set `report`, `first` and `kernels`, and zero the rest. */
struct cursor {
    struct report *report;
    struct step *first;
    const struct simd_kernels *kernels;

    bool open;   /* the current record, pair or line awaits its closing excerpt */
    size_t next; /* the cursor: a record's index or, in bare lines, a line's offset */

    /* For records. The excerpt is reused from one record to the next; fields that the recipe does
     * not use stay empty. */
    struct excerpt excerpt;

    /* For bare lines. */
    size_t line_end; /* offset of the current line's newline */
    size_t counted;  /* offset of the line whose number is `number` */
    uint64_t number;
};

/* Moves the cursor to `offset`, the start of a line, to skip text that another chain handles. The
 * walk over records does not depend on this: it finds its place from each range. */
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
