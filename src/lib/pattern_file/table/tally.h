/* Counts what each column of a sheet holds, and how its rows are laid out. Every guess about a
 * table rests on counts over all its rows, so a row near the end weighs as much as the first. The
 * first such guess is the separator. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "pattern_file/table/sheet.h"

struct column_tally {
    size_t weight;    /* how much sequence it holds */
    size_t filled;    /* cells that are not empty */
    size_t valid;     /* cells that could be sequences */
    size_t plausible; /* valid cells, but for words of headings and names such as GATA3 */
    size_t likely;    /* cells that look like sequences */
    size_t certain;   /* cells that can be nothing else */
    size_t letters;   /* letters and flaws in the likely cells */
    size_t bases;     /* bases in the likely cells */
    size_t sites;     /* cells that are bases and little else */
    size_t numbers;

    /* The cell above. Many columns repeat one value, which is then judged only once. */
    struct span last_cell;
    struct cell_verdict last_verdict;
    bool amid_sequences;
};

/* Counts of the rows that have a sequence, which show how well the separator works. */
struct row_tally {
    size_t count;
    size_t split;    /* rows with more than one cell; the fields below count only these */
    size_t flawless; /* rows whose sequence has no flaw */
    size_t weight;
    size_t leading_names;  /* rows with a cell before the sequence */
    size_t trailing_names; /* rows of a sequence and then one more cell */
    size_t column;         /* of the last certain sequence that had cells before it */
    size_t width;          /* the number of cells in the last row */
    bool ragged;           /* the number of cells before the sequence varies */
    bool uneven;           /* the number of cells varies */
};

/* All zeros is an empty tally. */
struct tally {
    struct column_tally *columns;
    size_t count;
    size_t capacity;
    struct row_tally rows;
    size_t all_rows;     /* with a sequence or not */
    size_t divided_rows; /* those of them with more than one cell */
};

/* Takes the rows above `line` out of the columns' counts. */
void tally_drop_rows_above(struct tally *tally, struct sheet *sheet, size_t line);
void tally_free(struct tally *tally);

/* Whether the column's cells, on the whole, are sequences rather than words that happen to be spelt
 * in codes. */
bool tally_has_sequences(const struct column_tally *column);

/* Whether the text has any byte that could separate cells. */
bool tally_may_separate(struct span text);

/* Sets how the sheet is split, by the separator that best sets its sequences apart, and returns the
 * tally of all its rows when split that way. */
struct tally tally_choose_separator(struct sheet *sheet);
