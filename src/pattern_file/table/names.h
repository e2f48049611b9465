/* Which column holds the names, and what each row's patterns are called. */
#pragma once

#include "pattern_file/table/columns.h"

/* A column that the table lacks is NO_COLUMN. */
struct namer {
    size_t names;
    size_t labels;         /* unique in every row, for where a name is blank */
    size_t sides;          /* says forward or reverse, where the names do not tell the two apart */
    struct buffer forward; /* the name of the forward primer in the row above, if it has one */
    struct buffer name;
};

struct namer namer_create(const struct survey *survey, const struct sequence_columns *chosen);
void namer_free(struct namer *namer);

/* Tells of names that repeat beside a column of unique ones. */
void namer_note_doubts(const struct namer *namer, const struct survey *survey,
                       struct loader *loader);

/* The name for one of a row's two sequences, valid until the next call. Empty if the row has none.
 */
struct span namer_name_of_pair(struct namer *namer, const struct table *row, const char *suffix);

/* The same for a row's only sequence. `suffix` is that of an "F:" before it, or NULL. */
struct span namer_name(struct namer *namer, const struct table *row, const char *suffix);
