/* Counts what the columns beside the sequences hold, to tell which of them name the rows. */
#pragma once

#include "pattern_file/table/columns.h"

/* All zeros for a column that can neither name rows nor give their sides. */
struct labels {
    size_t filled;
    size_t distinct;
    size_t words; /* cells that are not numbers or measures */
    size_t kinds; /* cells such as "barcode", F and Reverse */
    size_t sides; /* cells such as F and Reverse, if all cells are; else 0 */
};

/* Whether the column's heading allows it to hold names. */
bool labels_may_be_names(const struct column *column);

/* Counts the rows that have a sequence, and sets `*rows` to their number. Returns an entry for each
 * column, to be freed. If just one column could hold names, counting stops as soon as it is seen to
 * have different words, since no other row could then change the choice. */
struct labels *labels_count(const struct survey *survey, const struct sequence_columns *chosen,
                            struct sheet *sheet, size_t *rows);
