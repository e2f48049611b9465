/* A table read as one of sequences: its separator is the one that sets them apart best. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern_file/table/cell.h"
#include "pattern_file/table/groups.h"
#include "pattern_file/table/rows.h"

enum {
    SHEET_SAMPLE_ROWS = 200, /* from the top, on which all detection rests */
};

struct sheet {
    struct lines section; /* the lines that hold the table */
    struct oligo_style style;
    struct table table;
    struct oligo oligo;
    size_t rows_read; /* comments apart */

    /* Only where spaces separate. */
    struct group_hints hints;
    bool ragged; /* names have spaces: all before the sequence is one cell */
};

/* `numbered` is whether the user has chosen the columns of sequences. */
void sheet_open(struct sheet *sheet, struct span file, struct oligo_style style, bool numbered);
void sheet_rewind(struct sheet *sheet);
bool sheet_next_row(struct sheet *sheet);

/* The same, but for comments, and only within the sample. */
bool sheet_next_sample(struct sheet *sheet);

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column);
void sheet_close(struct sheet *sheet);
