/* Which column holds the names, and what each row's patterns are called. */
#pragma once

#include "pattern_file/loader.h"
#include "pattern_file/table/columns.h"

struct namer {
    const struct survey *survey;
    const struct sequence_columns *chosen;
    /* These four are columns, or NO_COLUMN if the table has no such column. */
    size_t names;
    size_t labels; /* different in every row; used where a name is blank */
    size_t spare; /* the next best for names, though it repeats; a note offers it for blank names */
    size_t sides; /* says F or R; used where the two primers of a pair share a name */
    bool knows_spare; /* that takes a count of all rows, which waits for the first blank name */
    bool repeats;     /* the names repeat, even with their sides */
    struct buffer forward; /* the name of the forward primer in the row above, if it has one */
    struct buffer name;
};

/* Adds a note if the names repeat and another column has unique labels. */
struct namer namer_create(const struct survey *survey, const struct sequence_columns *chosen,
                          const struct sheet *sheet, struct loader *loader);
void namer_free(struct namer *namer);

/* Adds a note if the row has no name, but has something in a column that could give it one. */
void namer_note_blank(struct namer *namer, const struct sheet *sheet, struct loader *loader);

/* The name for one of a row's two sequences, valid until the next call. It is empty if the row has
 * no name. */
struct span namer_name_of_pair(struct namer *namer, const struct table *row, const char *suffix);

/* The same for a row's only sequence. `suffix` is what heading_take_side returned for its cell. */
struct span namer_name(struct namer *namer, const struct table *row, const char *suffix);
