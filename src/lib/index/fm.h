/* Searches the FM-index of one part. A row is one of the part's suffixes, in sorted order, so the
 * suffixes that start with a given string are a range of rows. See fm.c. */
#pragma once

#include "index/index.h"

struct fm_rows {
    uint64_t from;
    uint64_t to;
};

static inline struct fm_rows fm_all_rows(const struct stored_part *part)
{
    return (struct fm_rows){0, part->sorted + 1};
}

/* Given the rows that start with some string, returns the rows that start with `base` (0 to 3)
 * followed by that string. */
struct fm_rows fm_extend(struct index *index, const struct stored_part *part, struct fm_rows rows,
                         unsigned base);

/* Writes each row's position in the part to `positions`, in no particular order. */
void fm_locate(struct index *index, const struct stored_part *part, struct fm_rows rows,
               uint64_t *positions);
