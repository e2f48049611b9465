/* Which columns hold the sequences, and the errors and notes about that choice. */
#pragma once

#include "pattern_file/loader.h"
#include "pattern_file/table/survey.h"

struct sequence_columns {
    size_t indexes[2]; /* forward, then reverse */
    size_t count;      /* 0 if no column holds sequences */
    bool too_many;     /* a third column is as likely to hold sequences */
    bool primers;      /* on average the sequences are as long as primers, rather than sites */
    bool partners;     /* the two sequences of a row belong together, as primers or as barcodes */
};

struct sequence_columns columns_choose(const struct survey *survey, struct sheet *sheet);

enum row_kind {
    ROW_OF_DATA,
    ROW_REPEATS_HEADING,
    ROW_REWORDS_HEADING,
};

/* What the current row is, below the start of the data. */
enum row_kind columns_judge_row(const struct survey *survey, const struct sequence_columns *chosen,
                                struct sheet *sheet);

static inline bool columns_include(const struct sequence_columns *chosen, size_t index)
{
    return index == chosen->indexes[0] || (chosen->count == 2 && index == chosen->indexes[1]);
}

/* Moves to the next row of data that has something in a chosen column. */
bool columns_next_data(const struct survey *survey, const struct sequence_columns *chosen,
                       struct sheet *sheet);

/* Whether the column could hold the sequences. Other candidates may still be preferred to it for
 * their headings. */
bool columns_is_candidate(const struct survey *survey, size_t index);

/* Whether the column has bases that the user may have meant to search for. */
bool columns_has_bases(const struct survey *survey, size_t index);

/* Whether the column's cells are long enough, and rich enough in bases, that they cannot be
 * words. */
bool columns_is_convincing(const struct column *column);

/* These three always return false. `wanted` is what the user gave to an option. */
bool columns_fail_unknown(struct loader *loader, const struct survey *survey,
                          enum asked_column which, const char *wanted);
bool columns_fail_no_sequences(struct loader *loader, const struct survey *survey);
bool columns_fail_too_many(struct loader *loader, const struct survey *survey);

/* Adds notes on columns of bases that were not chosen, on two chosen columns that are no partners,
 * and on a chosen column that may be words. There are none if the user chose the columns. */
void columns_note_doubts(struct loader *loader, const struct survey *survey,
                         const struct sequence_columns *chosen, struct sheet *sheet);
