/* Nearly every cell of a long table is plain bases or plainly no sequence. Both show at a glance,
 * many times as fast as cleaning the cell would tell. */
#pragma once

#include "pattern_file/table/cell.h"

/* Sets the verdict and returns true if the cell is one of those two kinds. */
bool glance_at(struct span cell, bool protein, struct cell_verdict *seen);

/* As cell_judge, but quick, and `oligo` may be left as it was. */
static inline struct cell_verdict glance_or_judge(struct oligo *oligo, struct span cell,
                                                  struct oligo_style style)
{
    struct cell_verdict seen;
    return glance_at(cell, style.protein, &seen) ? seen : cell_judge(oligo, cell, style);
}
