/* Reads a table's cells as patterns for --by-name. They may be any text, so the separator and the
 * heading cannot be found by looking for sequences, as they are in other tables. */
#include "pattern_file/table/table.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern_file/table/rows.h"
#include "pattern_file/table/survey.h"

/* The separator that occurs in the most rows, or spaces if none occurs. */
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

/* Lists the cells of the first of the widest rows, which is the heading if there is one. */
static bool fail_unknown(const struct loader *loader, struct table *table, struct lines section,
                         const char *option, const char *wanted)
{
    struct buffer list = {0};
    size_t widest = 0;
    for (table->lines = section; table_next_row(table);) {
        if (table->count <= widest)
            continue;
        widest = table->count;
        list.length = 0;
        for (size_t column = 0; column < widest; column++)
            buffer_append_format(&list, "%s%zu (%.*s)", column > 0 ? ", " : "", column + 1,
                                 SPAN_SHOWN(table->cells[column]));
    }
    buffer_append_byte(&list, 0);
    loader_fail(loader,
                "--%s-column %s: no column has that number or heading; the file has columns %s",
                option, wanted, (const char *)list.bytes);
    buffer_free(&list);
    return false;
}

static bool add_column(struct loader *loader, struct table *table, const char *wanted)
{
    const char *const name_wanted = loader->request->syntax.name_column;
    const struct lines section = table->lines;
    const size_t name_column = name_wanted != NULL ? find_column(table, name_wanted) : NO_COLUMN;
    if (name_wanted != NULL && name_column == NO_COLUMN)
        return fail_unknown(loader, table, section, "name", name_wanted);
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
        else if (!loader_add_text(loader, table_cell(table, name_column), cell))
            return false;
        first &= cell.length == 0;
    }
    loader->line = 0;
    return loader->set->count > before || fail_unknown(loader, table, section, "pattern", wanted);
}

/* The column with the likeliest heading for names, among those that hold no barcode. Without such a
 * heading it is the first of them. */
static size_t guess_name_column(const struct table *table, const size_t columns[2], bool heading)
{
    size_t chosen = NO_COLUMN;
    enum column_role best = ROLE_NONE;
    for (size_t column = 0; column < table->count; column++) {
        const enum column_role role = heading ? heading_role(table->cells[column]) : ROLE_NONE;
        if (column != columns[0] && column != columns[1] &&
            (chosen == NO_COLUMN || (role >= ROLE_LABEL && role > best))) {
            chosen = column;
            best = role;
        }
    }
    return chosen;
}

static bool add_barcode(struct loader *loader, struct span name, const char *ending,
                        struct span cell, enum pattern_partner partner)
{
    struct buffer whole = {0};
    buffer_append_span(&whole, name);
    buffer_append_string(&whole, name.length > 0 ? ending : "");
    const bool added = loader_add_text(loader, buffer_span(&whole), cell);
    buffer_free(&whole);
    if (added)
        loader->set->items[loader->set->count - 1].partner = (uint8_t)partner;
    return added;
}

static bool add_sample(struct loader *loader, const struct table *table,
                       const size_t columns[ASKED_COUNT])
{
    const struct span name = table_cell(table, columns[ASKED_NAME]);
    const struct span first = table_cell(table, columns[0]);
    const struct span second = table_cell(table, columns[1]);
    if (first.length > 0 && second.length > 0)
        return add_barcode(loader, name, "_F", first, PARTNER_NEXT) &&
               add_barcode(loader, name, "_R", second, PARTNER_PREVIOUS);
    if (first.length > 0 || second.length > 0)
        return add_barcode(loader, name, "", first.length > 0 ? first : second, PARTNER_UNKNOWN);
    loader_skip_line(loader);
    return true;
}

/* Reads each row as a sample with two barcodes. */
static bool add_samples(struct loader *loader, struct table *table)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    const char *const wanted[] = {syntax->columns[0], syntax->columns[1], syntax->name_column};
    const struct lines section = table->lines;
    size_t columns[COUNT_OF(wanted)] = {NO_COLUMN, NO_COLUMN, NO_COLUMN};
    const char *named = NULL;
    for (size_t index = 0; index < COUNT_OF(wanted) && wanted[index] != NULL; index++) {
        table->lines = section;
        if ((columns[index] = find_column(table, wanted[index])) == NO_COLUMN)
            return fail_unknown(loader, table, section, index < 2 ? "pattern" : "name",
                                wanted[index]);
        named = survey_column_number(wanted[index]) == NO_COLUMN ? wanted[index] : named;
    }
    table->lines = section;
    if (named != NULL)
        find_column(table, named);
    bool more = named != NULL || table_next_row(table);
    while (more && named == NULL && table->comment)
        more = table_next_row(table);
    const bool heading = named != NULL || is_heading(table_cell(table, columns[0]));
    if (columns[2] == NO_COLUMN)
        columns[2] = guess_name_column(table, columns, heading);
    for (more = more && (!heading || table_next_row(table)); more; more = table_next_row(table)) {
        loader->line = table->line;
        if (!table->comment && !add_sample(loader, table, columns))
            return false;
    }
    return true;
}

bool pattern_table_load_by_name(struct loader *loader)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    const struct lines section = table_find_section(loader->text->bytes);
    struct table table = {.separator = find_separator(section)};
    const bool samples = syntax->samples && syntax->columns[1] != NULL;
    table.lines = section;
    bool loaded =
        samples ? add_samples(loader, &table) : add_column(loader, &table, syntax->columns[0]);
    table.lines = section;
    if (loaded && !samples && syntax->columns[1] != NULL)
        loaded = add_column(loader, &table, syntax->columns[1]);
    table_free(&table);
    return loaded;
}
