/* The FM-index of one part. Rows are its suffixes in sorted order. */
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

/* The rows of the suffixes that are `base` followed by one of `rows`. */
struct fm_rows fm_extend(struct index *index, const struct stored_part *part, struct fm_rows rows,
                         unsigned base);

/* Writes where in the part each row's suffix starts, in any order. */
void fm_locate(struct index *index, const struct stored_part *part, struct fm_rows rows,
               uint64_t *positions);
