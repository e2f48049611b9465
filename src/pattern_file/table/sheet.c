#include "pattern_file/table/sheet.h"

#include "base/sizes.h"
#include "pattern_file/table/heading.h"
#include "pattern_file/table/section.h"

enum {
    FLAW_COST = 2, /* a flaw in a cell cancels this many of its bases */
};

struct cell_verdict sheet_judge(struct sheet *sheet, size_t column)
{
    return cell_judge(&sheet->oligo, table_cell(&sheet->table, column), sheet->style);
}

/* The cell of a row that looks most like a sequence. */
struct best_cell {
    size_t column;
    struct cell_verdict seen;
};

static size_t weight(struct cell_verdict seen)
{
    return seen.grade >= CELL_LIKELY ? size_sub_or_zero(seen.bases, FLAW_COST * seen.flaws) + 1
                                     : seen.grade == CELL_POSSIBLE;
}

/* The first certain sequence of the row, or else the likeliest. */
static struct best_cell find_best_cell(struct sheet *sheet)
{
    struct best_cell best = {0};
    for (size_t column = 0; column < sheet->table.count; column++) {
        const struct cell_verdict seen = sheet_judge(sheet, column);
        if (best.seen.grade != CELL_CERTAIN && weight(seen) > weight(best.seen))
            best = (struct best_cell){column, seen};
    }
    return best;
}

/* Joins the words before the first sequence into one cell, the name. Sites just before the
 * sequence, such as tags, remain cells of their own. */
static void join_name(struct sheet *sheet)
{
    struct table *const table = &sheet->table;
    struct best_cell best = find_best_cell(sheet);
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
    sheet->rows_read += !sheet->table.comment;
    if (sheet->table.separator == TABLE_SPACES && !sheet->style.protein)
        groups_join(&sheet->table, &sheet->oligo, sheet->style, sheet->hints);
    if (sheet->ragged)
        join_name(sheet);
    return true;
}

bool sheet_next_sample(struct sheet *sheet)
{
    while (sheet->rows_read < SHEET_SAMPLE_ROWS && sheet_next_row(sheet)) {
        if (!sheet->table.comment)
            return true;
    }
    return false;
}

void sheet_rewind(struct sheet *sheet)
{
    sheet->table.lines = sheet->section;
    sheet->rows_read = 0;
}

/* How well one separator works, counted over the sampled rows that have a sequence. */
struct trial {
    size_t rows;
    size_t split_rows;    /* rows with more than one cell; the fields below count only these */
    size_t flawless_rows; /* rows whose sequence has no flaw */
    size_t weight;
    size_t leading_names;  /* rows with a cell before the sequence */
    size_t trailing_names; /* rows of a sequence and then one more cell */
    bool ragged;           /* the number of cells before the sequence varies */
};

static struct trial try_separator(struct sheet *sheet, uint8_t separator)
{
    struct trial trial = {0};
    size_t column = 0;
    sheet->table.separator = separator;
    for (sheet_rewind(sheet); sheet_next_sample(sheet);) {
        const struct best_cell best = find_best_cell(sheet);
        const bool doubtful = !best.seen.motif && best.seen.grade != CELL_CERTAIN;
        if (weight(best.seen) == 0 ||
            (doubtful && heading_role(sheet->table.cells[best.column]) != ROLE_NONE))
            continue;
        trial.rows++;
        if (sheet->table.count < 2)
            continue;
        trial.split_rows++;
        trial.flawless_rows += best.seen.flaws == 0;
        trial.weight += weight(best.seen);
        trial.leading_names += best.column > 0;
        trial.trailing_names += best.column == 0 && sheet->table.count == 2;
        if (best.seen.grade == CELL_CERTAIN && best.column > 0) {
            trial.ragged |= column != 0 && column != best.column;
            column = best.column;
        }
    }
    return trial;
}

static bool splits(struct trial trial)
{
    return trial.split_rows > 0 && trial.split_rows * 2 >= trial.rows;
}

static bool sample_holds(const struct sheet *sheet, uint8_t byte)
{
    const struct span text = sheet->section.rest;
    return memchr(text.bytes, byte, size_min(text.length, 64 * KIB)) != NULL;
}

/* Whether all sampled rows that have a sequence have the same number of cells. When runs of tabs
 * are merged, trailing tabs do not count. */
static bool rows_agree(struct sheet *sheet)
{
    const struct table *const table = &sheet->table;
    size_t width = 0;
    for (sheet_rewind(sheet); sheet_next_sample(sheet);) {
        const size_t count =
            table->count - (table->merges_tabs && table->cells[table->count - 1].length == 0);
        if (table->count < 2 || find_best_cell(sheet).seen.grade < CELL_LIKELY)
            continue;
        if (width != 0 && count != width)
            return false;
        width = count;
    }
    return true;
}

/* People line up columns with as many tabs as it takes. If the rows differ in width, a run of tabs
 * counts as one, provided that this makes them agree and does not misalign the sequences. */
static void try_merging_tabs(struct sheet *sheet)
{
    if (rows_agree(sheet))
        return;
    const bool ragged = try_separator(sheet, '\t').ragged;
    sheet->table.merges_tabs = true;
    sheet->table.merges_tabs = rows_agree(sheet) && (ragged || !try_separator(sheet, '\t').ragged);
}

void sheet_open(struct sheet *sheet, struct span file, struct oligo_style style, bool numbered)
{
    *sheet = (struct sheet){
        .section = section_find_data(file), .style = style, .hints.numbered = numbered};
    struct trial best = {0};
    uint8_t chosen = TABLE_UNSPLIT;
    for (const uint8_t *separator = (const uint8_t *)"\t,;|"; *separator != 0; separator++) {
        const struct trial trial =
            sample_holds(sheet, *separator) ? try_separator(sheet, *separator) : (struct trial){0};
        if (splits(trial) &&
            (trial.flawless_rows > best.flawless_rows ||
             (trial.flawless_rows == best.flawless_rows && trial.weight > best.weight))) {
            best = trial;
            chosen = *separator;
        }
    }
    if (best.flawless_rows == 0) {
        const struct trial trial = try_separator(sheet, TABLE_SPACES);
        /* Unless spaces reveal names, they must gain more than one flaw's worth per row. A single
         * bad letter that they cut off may be the mistyped end of a primer. */
        const bool finds_names = trial.leading_names > best.leading_names;
        const size_t margin = finds_names ? 0 : FLAW_COST * best.split_rows;
        if (splits(trial) && trial.weight > best.weight + margin) {
            chosen = TABLE_SPACES;
            sheet->hints.name_first = trial.leading_names * 2 >= trial.rows;
            sheet->hints.name_last = trial.trailing_names * 2 >= trial.rows;
            sheet->ragged = try_separator(sheet, TABLE_SPACES).ragged;
        }
    }
    sheet->table.separator = chosen;
    if (chosen == '\t')
        try_merging_tabs(sheet);
    sheet_rewind(sheet);
}

void sheet_close(struct sheet *sheet)
{
    table_free(&sheet->table);
    buffer_free(&sheet->oligo.letters);
}
