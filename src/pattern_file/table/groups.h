/* Where spaces both separate cells and group bases (p1 5'-ACC TGG-3' 59.1), tells which is which.
 */
#pragma once

#include <stdbool.h>

#include "pattern/oligo.h"
#include "pattern_file/table/rows.h"

/* What the other rows say of a name that is spelt in bases, as `gag` is. */
struct group_hints {
    bool name_first;
    bool name_last; /* of two words */
    bool numbered;  /* the user has chosen columns, so what may be columns is not joined */
};

/* Whether the text has an oligo's worth of letters on each side of a break in its grouping: a tab,
 * a wider gap, or the end of a short group or of a long run. `oligo` was cleaned from the text. */
bool groups_have_seam(const struct oligo *oligo, struct span text);

/* Whether the text's groups may be columns of their own: a tag and a primer, or two barcodes.
 * `oligo` was cleaned from the text. */
bool groups_may_be_columns(const struct oligo *oligo, struct span text);

/* Makes one cell of each oligo in the current row. `oligo` is working room. */
void groups_join(struct table *table, struct oligo *oligo, struct oligo_style style,
                 struct group_hints hints);
