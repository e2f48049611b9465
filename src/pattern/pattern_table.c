/* Only the rows above the data, and rows whose sequence cell is empty, are ever skipped. */
#include "pattern/pattern_table.h"

#include "pattern/ascii.h"
#include "pattern/layout.h"

enum {
    SHORTEST_UNSUSPECTED = 12, /* a shorter sequence may be a name in a row that has slipped */
};

struct reading {
    struct loader *loader;
    struct sheet sheet;
    struct layout layout;
    struct buffer heading; /* of the first sequence column */
    struct buffer name;
};

/* Fails if a cell that is not read as a sequence is one, as when a row is out of step. */
static bool check_other_cells(struct reading *reading)
{
    struct sheet *const sheet = &reading->sheet;
    const struct layout *const layout = &reading->layout;
    if (reading->loader->request->syntax.column != NULL)
        return true;
    for (size_t column = 0; column < sheet->table.count; column++) {
        const struct span cell = sheet->table.cells[column];
        if (column == layout->sequences[0] || column == layout->unused_sequences ||
            column == layout->sequences[layout->sequence_count - 1] ||
            !cell_hides_sequence(&sheet->oligo, cell, sheet->style))
            continue;
        return loader_fail(reading->loader,
                           "'%.*s' is in column %zu, but the sequences are in column %zu; check "
                           "the line's separators, or use --pattern-column",
                           SPAN_SHOWN(cell), column + 1, layout->sequences[0] + 1);
    }
    return true;
}

static bool add_cell(struct reading *reading, size_t side)
{
    const struct table *const table = &reading->sheet.table;
    const struct span cell = table_cell(table, reading->layout.sequences[side]);
    struct span name = table_cell(table, reading->layout.name);
    if (cell.length < SHORTEST_UNSUSPECTED && table->count > 1 && !check_other_cells(reading))
        return false;
    if (!ascii_is_letter(ascii_at(cell, 0)) &&
        sheet_judge(&reading->sheet, reading->layout.sequences[side]).grade == CELL_EMPTY)
        return true;
    if (reading->layout.sequence_count == 2 && name.length > 0) {
        reading->name.length = 0;
        buffer_append_span(&reading->name, name);
        buffer_append_string(&reading->name, side == 0 ? "_F" : "_R");
        name = buffer_span(&reading->name);
    }
    return loader_add_oligo(reading->loader, name, cell);
}

static bool add_row(struct reading *reading)
{
    struct pattern_set *const set = reading->loader->set;
    const size_t before = set->count;
    for (size_t side = 0; side < reading->layout.sequence_count; side++) {
        if (!add_cell(reading, side))
            return false;
    }
    if (set->count < before + reading->layout.sequence_count)
        loader_skip_line(reading->loader);
    if (set->count == before + 2) {
        set->items[before].partner = PARTNER_NEXT;
        set->items[before + 1].partner = PARTNER_PREVIOUS;
    }
    return true;
}

static bool read_row(struct reading *reading)
{
    const struct table *const table = &reading->sheet.table;
    const struct span cell = table_cell(table, reading->layout.sequences[0]);
    reading->loader->line = table->line;
    if (table->line == reading->layout.heading_line) {
        buffer_append_span(&reading->heading, cell);
        if (cell_role(cell) != ROLE_NONE || reading->loader->request->syntax.column != NULL)
            return true;
    }
    if (table->comment)
        return true;
    if (table->line < reading->layout.first_line) {
        loader_skip_line(reading->loader);
        return true;
    }
    /* Joined files repeat their heading. */
    if (cell.length > 0 && span_equals(cell, buffer_span(&reading->heading)))
        return true;
    return add_row(reading);
}

/* Fails unless the file has no rows at all. */
static bool explain_lack(struct reading *reading)
{
    struct loader *const loader = reading->loader;
    const struct table *const table = &reading->sheet.table;
    if (!sheet_next_sample(&reading->sheet))
        return true;
    if (table->count == 1 && table->line != reading->layout.heading_line &&
        memchr(table->text.bytes, '\t', table->text.length) == NULL &&
        !oligo_clean(&loader->oligo, table->cells[0], reading->sheet.style)) {
        loader->line = table->line;
        return loader_fail_oligo(loader, table->cells[0]);
    }
    return loader_fail(loader, "no pattern in the file: no column holds sequences");
}

static bool read_rows(struct reading *reading)
{
    struct loader *const loader = reading->loader;
    if (!layout_find(&reading->sheet, loader->request->syntax.column, &reading->layout,
                     loader->fault))
        return loader_fail(loader, "%s", loader->fault->message);
    if (reading->layout.sequence_count == 0 || reading->layout.first_line == NO_LINE)
        return explain_lack(reading);
    loader->skipped_column = reading->layout.unused_sequences + 1;
    while (sheet_next_row(&reading->sheet)) {
        if (!read_row(reading))
            return false;
    }
    return true;
}

bool pattern_table_load(struct loader *loader)
{
    struct reading reading = {.loader = loader};
    sheet_open(&reading.sheet, loader->text->bytes, loader_style(loader));
    const bool loaded = read_rows(&reading);
    sheet_close(&reading.sheet);
    buffer_free(&reading.heading);
    buffer_free(&reading.name);
    return loaded;
}

bool pattern_table_holds_dna(struct span file)
{
    struct sheet sheet;
    struct layout layout;
    struct fault several_columns;
    sheet_open(&sheet, file, (struct oligo_style){.in_file = true});
    const bool holds = sheet.table.separator != TABLE_UNSPLIT &&
                       (!layout_find(&sheet, NULL, &layout, &several_columns) || layout.convincing);
    sheet_close(&sheet);
    return holds;
}
