/* Which columns hold the sequences. */
#pragma once

#include "pattern_file/loader.h"
#include "pattern_file/table/survey.h"

struct sequence_columns {
    size_t indexes[2]; /* forward, then reverse */
    size_t count;      /* 0 if no column holds sequences */
    size_t third;      /* a third column that is as likely to hold sequences, or NO_COLUMN */
    bool primers;      /* on average the sequences are as long as primers, rather than sites */
};

struct sequence_columns columns_choose(const struct survey *survey);

bool columns_include(const struct sequence_columns *chosen, size_t index);

/* Whether the column could hold the sequences. Other candidates may still be preferred to it for
 * their headings. */
bool columns_is_candidate(const struct survey *survey, size_t index);

/* Whether the column has bases that the user may have meant to search for. */
bool columns_has_bases(const struct survey *survey, size_t index);

/* Whether the column's cells are long enough, and rich enough in bases, that they cannot be
 * words. */
bool columns_is_convincing(const struct column *column);

/* Adds a note if a column of bases was not chosen, or if the two chosen columns are too unlike to
 * be pairs. There is none if the user chose the columns. */
void columns_note_doubts(const struct survey *survey, const struct sequence_columns *chosen,
                         struct loader *loader);
