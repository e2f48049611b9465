/* A sheet is a table that is expected to hold sequences. Where spaces separate its cells, it joins
 * the words that belong together. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/sizes.h"
#include "pattern_file/table/cell.h"
#include "pattern_file/table/groups.h"
#include "pattern_file/table/rows.h"

enum {
    SHEET_FLAW_COST = 2, /* a flaw in a cell cancels this many of its bases */
};

struct sheet {
    struct lines section; /* the lines that hold the table */
    struct oligo_style style;
    struct table table;
    struct oligo oligo;

    /* These are used only when spaces are the separator. */
    struct group_hints hints;
    bool ragged;     /* names contain spaces, so all the words before the sequence form one cell */
    bool has_groups; /* some row read so far had words that were joined into one oligo */
};

/* The cell of a row that looks most like a sequence: the first certain one, or else the heaviest.
 * All zeros is none. */
struct best_cell {
    size_t column;
    size_t weight;
    struct cell_verdict seen;
};

static inline void best_cell_consider(struct best_cell *best, size_t column,
                                      struct cell_verdict seen)
{
    const size_t weight = seen.grade >= CELL_LIKELY
                              ? size_sub_or_zero(seen.bases, SHEET_FLAW_COST * seen.flaws) + 1
                              : seen.grade == CELL_POSSIBLE;
    if (best->seen.grade != CELL_CERTAIN && weight > best->weight)
        *best = (struct best_cell){.column = column, .weight = weight, .seen = seen};
}

/* Leaves the separator to be chosen. `numbered` is whether the user has chosen the columns of
 * sequences. */
void sheet_open(struct sheet *sheet, struct span file, struct oligo_style style, bool numbered);
void sheet_rewind(struct sheet *sheet);
bool sheet_next_row(struct sheet *sheet);

/* Like sheet_next_row, but skips comments. */
bool sheet_next_content(struct sheet *sheet);

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column);
void sheet_close(struct sheet *sheet);
