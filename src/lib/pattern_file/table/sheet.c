#include "pattern_file/table/sheet.h"

#include "pattern_file/table/glance.h"
#include "pattern_file/table/section.h"

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column)
{
    return glance_or_judge(&sheet->oligo, table_cell(&sheet->table, column), sheet->style);
}

/* Joins the words before the first sequence into one cell, the name. Sites just before the
 * sequence, such as tags, remain cells of their own. */
static void join_name(struct sheet *sheet)
{
    struct table *const table = &sheet->table;
    struct best_cell best = {0};
    for (size_t column = 0; column < table->count && best.seen.grade != CELL_CERTAIN; column++)
        best_cell_consider(&best, column, sheet_judge(sheet, column));
    if (best.seen.grade < CELL_LIKELY || table->quoted)
        return;
    while (best.column > 1 && cell_is_site(sheet_judge(sheet, best.column - 1)))
        best.column--;
    if (best.column < 2)
        return;
    table->cells[0] = table_cells(table, 0, best.column - 1);
    table->count -= best.column - 1;
    memmove(table->cells + 1, table->cells + best.column,
            (table->count - 1) * sizeof *table->cells);
}

bool sheet_next_row(struct sheet *sheet)
{
    if (!table_next_row(&sheet->table))
        return false;
    const size_t words = sheet->table.count;
    if (sheet->table.separator == TABLE_SPACES && !sheet->style.protein)
        groups_join(&sheet->table, &sheet->oligo, sheet->style, sheet->hints);
    sheet->has_groups |= sheet->table.count < words;
    if (sheet->ragged)
        join_name(sheet);
    return true;
}

bool sheet_next_content(struct sheet *sheet)
{
    while (sheet_next_row(sheet)) {
        if (!sheet->table.comment)
            return true;
    }
    return false;
}

void sheet_rewind(struct sheet *sheet)
{
    sheet->table.lines = sheet->section;
}

void sheet_open(struct sheet *sheet, struct span file, struct oligo_style style, bool numbered)
{
    *sheet = (struct sheet){
        .section = section_find_data(file), .style = style, .hints.numbered = numbered};
    sheet_rewind(sheet);
}

void sheet_close(struct sheet *sheet)
{
    table_free(&sheet->table);
    buffer_free(&sheet->oligo.letters);
}
