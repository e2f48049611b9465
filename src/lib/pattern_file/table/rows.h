/* Finds a table in its file and splits it into rows and cells, without regard to what they hold. */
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

    /* The current row. Cells are trimmed. They point into the file, or into `unquoted` if they had
     * doubled quotes to undo. */
    struct span *cells;
    size_t count;
    size_t capacity;
    size_t line;
    struct span text; /* the row's first line */
    bool comment;
    bool quoted; /* some cell of the row is in quotes */
    struct buffer unquoted;
};

/* Moves to the next row, skipping blank rows and rules drawn in dashes. A comment is split like a
 * row, without its `#`, because it may be the heading. */
bool table_next_row(struct table *table);

/* Gives `copy` cells of its own, the same as those of the current row. */
void table_copy_row(struct table *copy, const struct table *table);
void table_free(struct table *table);

/* The column of the current row that holds this text, in any case, or NO_COLUMN. */
size_t table_find_cell(const struct table *table, const char *wanted);

/* The cell in that column, or an empty span if the row is too short. */
static inline struct span table_cell(const struct table *table, size_t column)
{
    return column < table->count ? table->cells[column] : span_of_string("");
}

/* The cell if it will outlast the current row, or else an empty span. */
static inline struct span table_lasting_cell(const struct table *table, struct span cell)
{
    return table->unquoted.length == 0 ? cell : span_of_string("");
}

/* The text from one cell to another, both included, in a row without quotes. */
static inline struct span table_cells(const struct table *table, size_t first, size_t last)
{
    const uint8_t *const start = table->cells[first].bytes;
    return (struct span){start,
                         (size_t)(table->cells[last].bytes - start) + table->cells[last].length};
}

/* A file may be in sections, as Illumina's sample sheets are: [Header], [Settings], [Data]. Returns
 * the lines of the data section, with their numbers in the file; all lines if there is none. */
struct lines table_find_section(struct span file);
