/* Spaces may both separate cells and group the bases of one oligo, as in p1 5'-ACC TGG-3' 59.1.
 * This decides which spaces are which. */
#pragma once

#include <stdbool.h>

#include "pattern/oligo.h"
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

/* Makes one cell of each oligo in the current row. `oligo` is working room. */
void groups_join(struct table *table, struct oligo *oligo, struct oligo_style style,
                 struct group_hints hints);
