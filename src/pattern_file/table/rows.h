/* Rows and cells of a table, whatever they hold. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "pattern_file/lines.h"

#define NO_COLUMN SIZE_MAX

enum {
    TABLE_UNSPLIT = '\n', /* as a separator: each line is one cell */
    TABLE_SPACES = ' ',   /* any run of white space separates, and cells may be joined again */
};

/* Set `lines` and `separator`, and leave the rest zero. */
struct table {
    struct lines lines;
    uint8_t separator;
    bool merges_tabs; /* a run of tabs is one separator */

    /* The current row. Cells are trimmed, and lie in the file or, if quoted, in `unquoted`. */
    struct span *cells;
    size_t count;
    size_t capacity;
    size_t line;
    struct span text; /* the row's first line */
    bool comment;
    bool quoted; /* some cell is */
    struct buffer unquoted;
};

/* Passes over blank rows and rules drawn in dashes. A comment is split like a row, less its `#`,
 * since it may be the heading. */
bool table_next_row(struct table *table);
void table_free(struct table *table);

/* The column of the current row that holds this text, in any case, or NO_COLUMN. */
size_t table_find_cell(const struct table *table, const char *wanted);

/* Empty where the row is too short. */
static inline struct span table_cell(const struct table *table, size_t column)
{
    return column < table->count ? table->cells[column] : span_of_string("");
}

/* The text from one cell to another, both included, in a row without quotes. */
static inline struct span table_cells(const struct table *table, size_t first, size_t last)
{
    const uint8_t *const start = table->cells[first].bytes;
    return (struct span){start,
                         (size_t)(table->cells[last].bytes - start) + table->cells[last].length};
}
