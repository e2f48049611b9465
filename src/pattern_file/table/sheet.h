/* A sheet is a table that is expected to hold sequences. Opening one chooses the separator that
 * best isolates them in cells of their own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern_file/table/cell.h"
#include "pattern_file/table/groups.h"
#include "pattern_file/table/rows.h"

enum {
    SHEET_SAMPLE_ROWS = 200, /* all detection looks only at this many rows from the top */
};

struct sheet {
    struct lines section; /* the lines that hold the table */
    struct oligo_style style;
    struct table table;
    struct oligo oligo;
    size_t rows_read; /* not counting comments */

    /* These two are used only when spaces are the separator. */
    struct group_hints hints;
    bool ragged; /* names contain spaces, so all the words before the sequence form one cell */
};

/* `numbered` is whether the user has chosen the columns of sequences. */
void sheet_open(struct sheet *sheet, struct span file, struct oligo_style style, bool numbered);
void sheet_rewind(struct sheet *sheet);
bool sheet_next_row(struct sheet *sheet);

/* Like sheet_next_row, but skips comments and stops after SHEET_SAMPLE_ROWS rows. */
bool sheet_next_sample(struct sheet *sheet);

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column);
void sheet_close(struct sheet *sheet);
