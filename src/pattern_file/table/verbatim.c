/* Reads a table's cells as patterns for --by-name. They may be any text, so the separator and the
 * heading cannot be found by looking for sequences, as they are in other tables. */
#include "pattern_file/table/table.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern_file/table/section.h"
#include "pattern_file/table/survey.h"

/* The separator that occurs in the most sampled rows, or spaces if none occurs. */
static uint8_t find_separator(struct lines section)
{
    uint8_t chosen = TABLE_SPACES;
    size_t most = 0;
    for (const uint8_t *separator = (const uint8_t *)"\t,;"; *separator != 0; separator++) {
        struct lines lines = section;
        struct span line;
        size_t split = 0;
        while (lines_next_content(&lines, &line))
            split += memchr(line.bytes, *separator, line.length) != NULL;
        if (split > most) {
            most = split;
            chosen = *separator;
        }
    }
    return chosen;
}

/* Finds a column by number or by heading. In the second case, the table is left just after the
 * heading's row. */
static size_t find_column(struct table *table, const char *wanted)
{
    size_t column = survey_column_number(wanted);
    while (column == NO_COLUMN && table_next_row(table))
        column = table_find_cell(table, wanted);
    return column;
}

/* Whether the cell is a known heading. One with a digit is not: "Sample" heads a column, but
 * "sample1" is a value. */
static bool is_heading(struct span cell)
{
    for (size_t at = 0; at < cell.length; at++) {
        if (ascii_is_digit(cell.bytes[at]))
            return false;
    }
    return heading_role(cell) != ROLE_NONE;
}

static bool add_column(struct loader *loader, struct table *table, const char *wanted)
{
    const char *const name_wanted = loader->request->syntax.name_column;
    const struct lines section = table->lines;
    const size_t name_column = name_wanted != NULL ? find_column(table, name_wanted) : NO_COLUMN;
    if (name_wanted != NULL && name_column == NO_COLUMN)
        return loader_fail(loader, "--name-column %s: no column has that number or heading",
                           name_wanted);
    if (survey_column_number(wanted) == NO_COLUMN)
        table->lines = section;
    const size_t column = find_column(table, wanted);
    const size_t before = loader->set->count;
    for (bool first = survey_column_number(wanted) != NO_COLUMN; table_next_row(table);) {
        const struct span cell = table_cell(table, column);
        loader->line = table->line;
        if (table->comment)
            continue;
        if (cell.length == 0)
            loader_skip_line(loader);
        else if (first && is_heading(cell))
            loader_note(loader, DOUBT_HEADING,
                        "'%.*s' is taken for a heading; give it to --pattern-column if it is one, "
                        "or to -p if not",
                        SPAN_SHOWN(cell));
        else if (!loader_add_named_text(
                     loader, name_column != NO_COLUMN ? table_cell(table, name_column) : cell,
                     cell))
            return false;
        first &= cell.length == 0;
    }
    loader->line = 0;
    return loader->set->count > before ||
           loader_fail(loader, "--pattern-column %s: no column has that number or heading", wanted);
}

bool pattern_table_load_verbatim(struct loader *loader)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    const struct lines section = section_find_data(loader->text->bytes);
    struct table table = {.separator = find_separator(section)};
    bool loaded = true;
    for (size_t side = 0;
         loaded && side < COUNT_OF(syntax->columns) && syntax->columns[side] != NULL; side++) {
        table.lines = section;
        loaded = add_column(loader, &table, syntax->columns[side]);
    }
    table_free(&table);
    return loaded;
}
