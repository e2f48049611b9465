/* Only the rows above the data, and rows whose sequence cell is empty, are ever skipped, and then
 * only if nothing in them looks like a sequence. */
#include "pattern_file/table/table.h"

#include "base/ascii.h"
#include "pattern_file/table/layout.h"

struct reading {
    struct loader *loader;
    struct sheet sheet;
    struct layout layout;
    struct buffer heading; /* of the first sequence column */
    struct buffer stem;    /* the last name, for the row below it in a merged cell */
    struct buffer name;
    bool headed_backwards[2];
};

static bool is_read(const struct layout *layout, size_t column)
{
    return column == layout->sequences[0] ||
           column == layout->sequences[layout->sequence_count - 1];
}

static bool fail_out_of_step(const struct reading *reading, size_t column)
{
    return loader_fail(reading->loader,
                       "'%.*s' is in column %zu, but the sequences are in column %zu; check the "
                       "line's separators, or use --pattern-column",
                       SPAN_SHOWN(reading->sheet.table.cells[column]), column + 1,
                       reading->layout.sequences[0] + 1);
}

/* Whether a cell of a row that gave no pattern may hold the row's sequence after all. */
static bool is_stray(struct reading *reading, size_t column)
{
    struct sheet *const sheet = &reading->sheet;
    const struct span cell = sheet->table.cells[column];
    const size_t shortest =
        reading->layout.primers ? CELL_SHORTEST_TELLING_SITE : CELL_SHORTEST_SITE;
    /* Where a column was asked for, the others may hold sequences of their own. */
    if (sheet->table.count > 1 && (reading->loader->request->syntax.columns[0] != NULL ||
                                   column == reading->layout.unused_sequences))
        return false;
    if (cell_hides_sequence(&sheet->oligo, cell, sheet->style))
        return true;
    /* A title or a footnote may well name a restriction site that the primers carry. */
    return !(reading->layout.primers && cell_is_prose(cell)) &&
           cell_hides_site(&sheet->oligo, cell, sheet->style, shortest);
}

static bool skip_row(struct reading *reading)
{
    for (size_t column = 0; column < reading->sheet.table.count; column++) {
        if (is_stray(reading, column))
            return fail_out_of_step(reading, column);
    }
    loader_skip_line(reading->loader);
    return true;
}

/* A sequence in a column that is not read gets a note. Beside a short or empty sequence cell, it
 * means that the row is out of step. */
static bool check_other_cells(struct reading *reading)
{
    struct sheet *const sheet = &reading->sheet;
    const struct layout *const layout = &reading->layout;
    const bool suspect =
        table_cell(&sheet->table, layout->sequences[0]).length < CELL_SHORTEST_CERTAIN;
    if (reading->loader->request->syntax.columns[0] != NULL)
        return true;
    for (size_t column = 0; column < sheet->table.count; column++) {
        const struct span cell = sheet->table.cells[column];
        if (is_read(layout, column) || column == layout->unused_sequences ||
            cell.length < CELL_SHORTEST_CERTAIN)
            continue;
        if (suspect && cell_hides_sequence(&sheet->oligo, cell, sheet->style))
            return fail_out_of_step(reading, column);
        if (column != layout->name && sheet_judge(sheet, column).grade == CELL_CERTAIN)
            reading->loader->skipped_column = column + 1;
    }
    return true;
}

static struct span with_suffix(struct reading *reading, struct span name, const char *suffix)
{
    if (suffix == NULL || name.length == 0)
        return name;
    reading->name.length = 0;
    buffer_append_span(&reading->name, name);
    buffer_append_string(&reading->name, suffix);
    return buffer_span(&reading->name);
}

static bool is_vacant(struct reading *reading, size_t column)
{
    const struct span cell = table_cell(&reading->sheet.table, column);
    if (reading->layout.primers && cell.length < CELL_SHORTEST_CERTAIN && cell_is_placeholder(cell))
        return true;
    return !ascii_is_letter(ascii_at(cell, 0)) &&
           sheet_judge(&reading->sheet, column).grade == CELL_EMPTY;
}

/* Judges the pattern just added. As one of a pair of primers, a word means a row out of step. */
static bool check_wordlike(const struct reading *reading, struct span cell)
{
    struct loader *const loader = reading->loader;
    if (!reading->layout.primers || loader->style.protein ||
        !cell_is_wordlike(buffer_span(&loader->oligo.letters)))
        return true;
    if (reading->layout.sequence_count == 2)
        return loader_fail(loader,
                           "'%.*s' stands where a primer should; check the line's separators",
                           SPAN_SHOWN(cell));
    if (loader->wordlike_line == 0)
        loader->wordlike_line = loader->line;
    return true;
}

/* Where spaces may separate columns too, joining two primers would make one that is found nowhere.
 */
static bool check_seam(const struct reading *reading, struct span cell)
{
    struct loader *const loader = reading->loader;
    /* A spreadsheet's cell may hold a pair, one above the other. */
    if (reading->sheet.table.quoted && loader->seam_line == 0 && lines_count_ends(cell) > 0)
        loader->seam_line = loader->line;
    const bool spaced =
        reading->sheet.table.separator == TABLE_SPACES && !reading->sheet.table.quoted;
    if (!groups_have_seam(&loader->oligo, cell) ||
        !(spaced || memchr(cell.bytes, '\t', cell.length)))
        return true;
    return loader_fail(loader,
                       "'%.*s' may be one sequence or two; remove the spaces within a sequence, or "
                       "separate all columns with commas",
                       SPAN_SHOWN(cell));
}

/* Papers often head reverse primers 3'-5' and still write them 5' to 3', so neither is assumed. */
static bool check_direction(const struct reading *reading, size_t side)
{
    if (!reading->headed_backwards[side] || (reading->loader->oligo.changes & OLIGO_END_MARKS))
        return true;
    return loader_fail(reading->loader,
                       "the heading of column %zu says 3' to 5'; write each sequence as 3'-...-5' "
                       "if that is so, or else change the heading",
                       reading->layout.sequences[side] + 1);
}

static bool add_cell(struct reading *reading, size_t side)
{
    const size_t column = reading->layout.sequences[side];
    struct span cell = table_cell(&reading->sheet.table, column);
    struct span name = cell_without_colon(table_cell(&reading->sheet.table, reading->layout.name));
    if (is_vacant(reading, column))
        return true;
    const char *suffix = cell_take_side(&cell);
    if (suffix == NULL)
        suffix = cell_side(table_cell(&reading->sheet.table, reading->layout.side));
    if (suffix != NULL && name.length > 0) {
        reading->stem.length = 0;
        buffer_append_span(&reading->stem, name);
    } else if (suffix != NULL) {
        name = buffer_span(&reading->stem);
    } else if (reading->layout.sequence_count == 2) {
        suffix = side == 0 ? "_F" : "_R";
    }
    return loader_add_oligo(reading->loader, with_suffix(reading, name, suffix), cell) &&
           check_wordlike(reading, cell) && check_seam(reading, cell) &&
           check_direction(reading, side);
}

static bool add_row(struct reading *reading)
{
    struct pattern_set *const set = reading->loader->set;
    const size_t before = set->count;
    if (reading->sheet.table.count > 1 && !check_other_cells(reading))
        return false;
    for (size_t side = 0; side < reading->layout.sequence_count; side++) {
        if (!add_cell(reading, side))
            return false;
    }
    if (set->count == before)
        return skip_row(reading);
    if (set->count < before + reading->layout.sequence_count)
        loader_skip_line(reading->loader);
    if (set->count == before + 2) {
        set->items[before].partner = PARTNER_NEXT;
        set->items[before + 1].partner = PARTNER_PREVIOUS;
    }
    return true;
}

static void note_heading(struct reading *reading)
{
    const struct table *const table = &reading->sheet.table;
    const size_t *const columns = reading->layout.sequences;
    buffer_append_span(&reading->heading, table_cell(table, columns[0]));
    for (size_t side = 0; side < reading->layout.sequence_count; side++)
        reading->headed_backwards[side] = cell_announces_reversal(table_cell(table, columns[side]));
}

static bool read_row(struct reading *reading)
{
    const struct table *const table = &reading->sheet.table;
    const struct span cell = table_cell(table, reading->layout.sequences[0]);
    reading->loader->line = table->line;
    if (table->line == reading->layout.heading_line) {
        note_heading(reading);
        if (cell_role(cell) != ROLE_NONE || reading->loader->request->syntax.columns[0] != NULL)
            return true;
    }
    if (table->comment) {
        if (reading->loader->commented_line == 0 &&
            cell_hides_sequence(&reading->sheet.oligo, table->text, reading->sheet.style))
            reading->loader->commented_line = table->line;
        return true;
    }
    if (table->line < reading->layout.first_line)
        return skip_row(reading);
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
    if (!layout_find(&reading->sheet, loader->request->syntax.columns[0], &reading->layout,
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

/* The sampled rows are read many times over. */
static bool check_sample(struct loader *loader)
{
    struct lines lines = {.rest = loader->text->bytes};
    struct span line;
    for (size_t rows = 0; rows < SHEET_SAMPLE_ROWS && lines_next_content(&lines, &line); rows++) {
        loader->line = lines.number;
        if (!loader_check_text(loader, line))
            return false;
    }
    loader->line = 0;
    return true;
}

bool pattern_table_load(struct loader *loader)
{
    if (!check_sample(loader))
        return false;
    struct reading reading = {.loader = loader};
    sheet_open(&reading.sheet, loader->text->bytes, loader->style);
    const bool loaded = read_rows(&reading);
    sheet_close(&reading.sheet);
    buffer_free(&reading.heading);
    buffer_free(&reading.stem);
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
