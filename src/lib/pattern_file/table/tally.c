#include "pattern_file/table/tally.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "pattern_file/table/glance.h"
#include "pattern_file/table/heading.h"

/* Sets the column's `last_verdict` for its cell in the current row. Words of headings that look
 * like sequences (TARGET, STRAND, DNA) are graded as text. Looking a word up is slow, so a valid
 * cell below a sequence is not looked up: no heading stands there. */
static void judge(struct column_tally *column, struct sheet *sheet, size_t index)
{
    const struct span cell = sheet->table.cells[index];
    struct cell_verdict *const seen = &column->last_verdict;
    if (cell_repeats(cell, column->last_cell))
        return;
    if (!glance_at(cell, sheet->style.protein, seen))
        *seen = cell_judge(&sheet->oligo, cell, sheet->style);
    if (seen->grade > CELL_TEXT && cell.length > 2) {
        if ((!column->amid_sequences || seen->flaws > 0) && seen->grade < CELL_CERTAIN &&
            !seen->motif && heading_role(cell) != ROLE_NONE)
            seen->grade = CELL_TEXT;
        else
            column->amid_sequences = true;
    }
    column->last_cell = table_lasting_cell(&sheet->table, cell);
}

/* One wrong letter among enough bases is a typo. Among fewer, it is the digit of a gene's name. */
static bool is_plausible(struct cell_verdict seen)
{
    if (seen.flaws == 0)
        return seen.grade > CELL_TEXT;
    return seen.grade >= CELL_LIKELY && seen.flaws == 1 &&
           seen.bases + 1 >= CELL_SHORTEST_TELLING_SITE;
}

static void count_cell(struct column_tally *column, struct span cell, struct cell_verdict seen,
                       bool protein)
{
    if (seen.grade == CELL_EMPTY)
        return;
    column->filled++;
    column->valid += seen.flaws == 0 || seen.grade >= CELL_LIKELY;
    column->numbers += seen.letters == 0 && ascii_is_digit(cell.bytes[0]);
    if (seen.grade == CELL_TEXT)
        return;
    column->plausible += is_plausible(seen);
    column->weight += seen.letters;
    if (seen.grade == CELL_POSSIBLE)
        return;
    column->weight += seen.bases * (seen.flaws == 0 ? 3 : 2);
    column->likely++;
    column->certain += seen.grade == CELL_CERTAIN;
    column->letters += seen.letters + seen.flaws;
    column->bases += seen.bases;
    column->sites += !protein && cell_is_site(seen);
}

static void count_layout(struct row_tally *rows, const struct table *table, struct best_cell best)
{
    /* A short word such as R or GC is too short to have been graded as a heading's. */
    if (best.weight == 0 || (best.seen.grade == CELL_POSSIBLE && best.seen.letters <= 2 &&
                             heading_role(table->cells[best.column]) != ROLE_NONE))
        return;
    rows->count++;
    if (table->count < 2)
        return;
    rows->split++;
    rows->flawless += best.seen.flaws == 0;
    rows->weight += best.weight;
    rows->leading_names += best.column > 0;
    rows->trailing_names += best.column == 0 && table->count == 2;
    if (best.seen.grade == CELL_CERTAIN && best.column > 0) {
        rows->ragged |= rows->column != 0 && rows->column != best.column;
        rows->column = best.column;
    }
    if (best.seen.grade >= CELL_LIKELY) {
        /* When runs of tabs are merged, trailing tabs do not count. */
        const size_t width =
            table->count - (table->merges_tabs && table->cells[table->count - 1].length == 0);
        rows->uneven |= rows->width != 0 && rows->width != width;
        rows->width = width;
    }
}

void tally_add_row(struct tally *tally, struct sheet *sheet)
{
    const struct table *const table = &sheet->table;
    if (table->count > tally->count) {
        tally->columns =
            memory_grow(tally->columns, &tally->capacity, table->count, sizeof *tally->columns);
        while (tally->count < table->count)
            tally->columns[tally->count++] = (struct column_tally){0};
    }
    struct best_cell best = {0};
    for (size_t index = 0; index < table->count; index++) {
        judge(&tally->columns[index], sheet, index);
        const struct cell_verdict seen = tally->columns[index].last_verdict;
        count_cell(&tally->columns[index], table->cells[index], seen, sheet->style.protein);
        best_cell_consider(&best, index, seen);
    }
    tally->all_rows++;
    tally->divided_rows += table->count > 1;
    count_layout(&tally->rows, table, best);
}

void tally_sheet(struct tally *tally, struct sheet *sheet)
{
    tally_free(tally);
    for (sheet_rewind(sheet); sheet_next_content(sheet);)
        tally_add_row(tally, sheet);
}

void tally_drop_rows_above(struct tally *tally, struct sheet *sheet, size_t line)
{
    struct tally top = {0};
    for (sheet_rewind(sheet); sheet_next_content(sheet) && sheet->table.line < line;)
        tally_add_row(&top, sheet);
    for (size_t index = 0; index < top.count; index++) {
        struct column_tally *const column = &tally->columns[index];
        const struct column_tally *const part = &top.columns[index];
        column->weight -= part->weight;
        column->filled -= part->filled;
        column->valid -= part->valid;
        column->plausible -= part->plausible;
        column->likely -= part->likely;
        column->certain -= part->certain;
        column->letters -= part->letters;
        column->bases -= part->bases;
        column->sites -= part->sites;
        column->numbers -= part->numbers;
    }
    tally_free(&top);
}

void tally_free(struct tally *tally)
{
    memory_free(tally->columns);
    *tally = (struct tally){0};
}

bool tally_has_sequences(const struct column_tally *column)
{
    if (column->likely > 0)
        return column->certain > 0 || column->plausible * 2 >= column->filled;
    /* Single letters are groups, sexes or a plate's rows. */
    return column->plausible == column->filled && column->weight > column->filled;
}
