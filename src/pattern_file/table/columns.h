/* Which columns hold the sequences. */
#pragma once

#include "pattern_file/loader.h"
#include "pattern_file/table/survey.h"

struct sequence_columns {
    size_t indexes[2]; /* forward, then reverse */
    size_t count;      /* 0 if no column holds sequences */
    size_t third;      /* a column that has as good a claim as those two, or NO_COLUMN */
    bool primers;      /* the sequences are long on the whole, unlike restriction sites */
};

struct sequence_columns columns_choose(const struct survey *survey);

bool columns_include(const struct sequence_columns *chosen, size_t index);

/* Whether the column could be taken for the sequences, if the heading did not speak against it. */
bool columns_is_candidate(const struct survey *survey, size_t index);

/* Whether the column has bases that the user may have meant to search for. */
bool columns_has_bases(const struct survey *survey, size_t index);

/* Whether nobody would take the column's sequences for words. */
bool columns_is_convincing(const struct column *column);

/* Tells of the bases that the choice leaves out, or pairs with others of another kind. */
void columns_note_doubts(const struct survey *survey, const struct sequence_columns *chosen,
                         struct loader *loader);
