/* Which columns hold the sequences. */
#pragma once

#include "pattern_file/table/survey.h"

struct sequence_columns {
    size_t indexes[2]; /* forward, then reverse */
    size_t count;      /* 0 if no column holds sequences */
    bool too_many;     /* a third column is as likely to hold sequences */
    bool primers;      /* on average the sequences are as long as primers, rather than sites */
    bool partners;     /* the two sequences of a row belong together, as primers or as barcodes */
};

struct sequence_columns columns_choose(const struct survey *survey, struct sheet *sheet);

/* Whether the current row repeats the heading, as it does in files that were joined. */
bool columns_repeat_heading(const struct survey *survey, const struct sequence_columns *chosen,
                            struct sheet *sheet);

/* Whether the current row is a heading in other words, with the same meanings over the sequences.
 */
bool columns_reword_heading(const struct survey *survey, const struct sequence_columns *chosen,
                            struct sheet *sheet);

/* Moves to the next row of data that has something in a chosen column. */
bool columns_next_data(const struct survey *survey, const struct sequence_columns *chosen,
                       struct sheet *sheet);

bool columns_include(const struct sequence_columns *chosen, size_t index);

/* Whether the column could hold the sequences. Other candidates may still be preferred to it for
 * their headings. */
bool columns_is_candidate(const struct survey *survey, size_t index);

/* Whether the column has bases that the user may have meant to search for. */
bool columns_has_bases(const struct survey *survey, size_t index);

/* Whether the column's cells are long enough, and rich enough in bases, that they cannot be
 * words. */
bool columns_is_convincing(const struct column *column);

/* Whether each of the column's cells is the reverse complement of a chosen cell in its row. */
bool columns_is_complement(const struct survey *survey, const struct sequence_columns *chosen,
                           struct sheet *sheet, size_t index);
