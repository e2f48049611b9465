/* A sheet is a table that is expected to hold sequences. Spaces may both separate its cells and
 * group the bases of one oligo, as in p1 5'-ACC TGG-3' 59.1. It decides which spaces are which, and
 * joins the words that belong together. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/sizes.h"
#include "pattern/oligo.h"
#include "pattern_file/table/cell.h"
#include "pattern_file/table/rows.h"

/* What the table as a whole suggests about one row. It settles whether a word that is spelt in
 * bases, such as `gag`, is a name or the first group of an oligo. */
struct group_hints {
    bool name_first; /* at least half the rows have something before the sequence */
    bool name_last;  /* at least half the rows are a sequence and then one more cell */
    bool numbered;   /* the user chose the columns, so groups that may be columns stay apart */
};

/* Whether the text may be two oligos run together. That takes a seam, with enough letters for an
 * oligo on each side. A seam is a tab, several spaces, or the space after a group that is very long
 * or differs in size from the one before. `oligo` was cleaned from the text. */
bool groups_have_seam(const struct oligo *oligo, struct span text);

/* Whether the text's groups may be columns of their own: a tag and a primer, or two barcodes.
 * `oligo` was cleaned from the text. */
bool groups_may_be_columns(const struct oligo *oligo, struct span text);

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

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column);
void sheet_close(struct sheet *sheet);

/* A second reading of the sheet, from its start, that leaves the first where it is. */
struct sheet sheet_reopen(const struct sheet *sheet);

/* For a row that was split at spaces. */
void sheet_join_words(struct sheet *sheet);

static inline void sheet_rewind(struct sheet *sheet)
{
    sheet->table.lines = sheet->section;
}

static inline bool sheet_next_row(struct sheet *sheet)
{
    const bool found = table_next_row(&sheet->table);
    if (found && sheet->table.separator == TABLE_SPACES)
        sheet_join_words(sheet);
    return found;
}

/* Like sheet_next_row, but skips comments. */
static inline bool sheet_next_content(struct sheet *sheet)
{
    while (sheet_next_row(sheet)) {
        if (!sheet->table.comment)
            return true;
    }
    return false;
}
