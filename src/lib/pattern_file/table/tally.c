#include "pattern_file/table/tally.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "pattern_file/table/cell.h"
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
    if (!cell_glance(cell, sheet->style, seen))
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

/* Counts the sheet's current row. */
static void tally_add_row(struct tally *tally, struct sheet *sheet)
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

/* Replaces the tally with that of the whole sheet. */
static void tally_sheet(struct tally *tally, struct sheet *sheet)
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

/* Each separator that occurs is tried on all the rows, and the one that leaves the most sequences
 * flawless wins. Reading a long table once for each would be slow, so the trials race: the one that
 * has missed the fewest lines reads on, and one that has missed more than a finished trial cannot
 * win and never finishes. The result is the same as if all had read to the end. */

/* In order of preference, for ties. */
static const uint8_t separators[] = {'\t', ',', ';', '|'};

struct trial {
    struct sheet sheet;
    struct tally tally;
    size_t occurrences; /* of the separator, counted only once a row lacks it; else 0 */
    bool running;
};

static size_t count_byte(struct span text, uint8_t byte)
{
    size_t count = 0;
    const uint8_t *const end = text.bytes + text.length;
    for (const uint8_t *at = text.bytes; (at = memchr(at, byte, (size_t)(end - at))) != NULL; at++)
        count++;
    return count;
}

static size_t count_occurrences(const struct sheet *sheet)
{
    const struct span text = sheet->section.rest;
    if (sheet->table.separator != TABLE_SPACES)
        return count_byte(text, sheet->table.separator);
    return count_byte(text, ' ') + count_byte(text, '\t') + count_byte(text, '\0');
}

static bool occurs(struct span text, uint8_t separator)
{
    if (separator == TABLE_SPACES && (memchr(text.bytes, '\t', text.length) != NULL ||
                                      memchr(text.bytes, '\0', text.length) != NULL))
        return true;
    return memchr(text.bytes, separator, text.length) != NULL;
}

bool tally_may_separate(struct span text)
{
    bool found = occurs(text, TABLE_SPACES);
    for (size_t index = 0; !found && index < COUNT_OF(separators); index++)
        found = occurs(text, separators[index]);
    return found;
}

static struct trial start_trial(const struct sheet *sheet, uint8_t separator)
{
    struct trial trial = {.sheet = *sheet, .running = occurs(sheet->section.rest, separator)};
    trial.sheet.table.separator = separator;
    return trial;
}

static void trial_free(struct trial *trial)
{
    sheet_close(&trial->sheet);
    tally_free(&trial->tally);
}

static bool splits(const struct trial *trial)
{
    const struct row_tally *const rows = &trial->tally.rows;
    return rows->split > 0 && rows->split * 2 >= rows->count;
}

/* A trial also ends once its separator is too rare to split half the rows, as a comma in the title
 * of a plain list is. */
static void read_row(struct trial *trial)
{
    const struct row_tally *const rows = &trial->tally.rows;
    trial->running = sheet_next_content(&trial->sheet);
    if (!trial->running)
        return;
    tally_add_row(&trial->tally, &trial->sheet);
    if (rows->count > rows->split && trial->occurrences == 0)
        trial->occurrences = count_occurrences(&trial->sheet);
    trial->running = rows->count - rows->split <= trial->occurrences;
}

static size_t missed_lines(const struct trial *trial)
{
    return trial->sheet.table.lines.number - trial->tally.rows.flawless;
}

static bool beats(const struct trial *one, const struct trial *other)
{
    const struct row_tally *const ours = &one->tally.rows;
    const struct row_tally *const theirs = &other->tally.rows;
    if (ours->flawless != theirs->flawless)
        return ours->flawless > theirs->flawless;
    return ours->weight != theirs->weight ? ours->weight > theirs->weight : one < other;
}

/* Returns the winner, or NULL if no separator splits the rows. */
static struct trial *race(struct trial trials[COUNT_OF(separators)])
{
    struct trial *best = NULL;
    for (;;) {
        struct trial *leader = NULL;
        for (struct trial *trial = trials; trial < trials + COUNT_OF(separators); trial++) {
            if (trial->running && (leader == NULL || missed_lines(trial) < missed_lines(leader)))
                leader = trial;
        }
        if (leader == NULL || (best != NULL && missed_lines(leader) > missed_lines(best)))
            return best;
        const size_t missed = missed_lines(leader);
        while (leader->running && missed_lines(leader) == missed)
            read_row(leader);
        if (!leader->running && splits(leader) && (best == NULL || beats(leader, best)))
            best = leader;
    }
}

/* Unless spaces reveal names, they must gain more than one flaw's worth per row. A single bad
 * letter that they cut off may be the mistyped end of a primer. */
static bool spaces_do_better(struct trial *spaces, const struct trial *rival)
{
    const struct row_tally best = rival != NULL ? rival->tally.rows : (struct row_tally){0};
    if (best.flawless > 0)
        return false;
    while (spaces->running)
        read_row(spaces);
    const bool finds_names = spaces->tally.rows.leading_names > best.leading_names;
    const size_t margin = finds_names ? 0 : SHEET_FLAW_COST * best.split;
    return splits(spaces) && spaces->tally.rows.weight > best.weight + margin;
}

/* What the table as a whole shows of its names changes how each row's words are joined. */
static void settle_words(struct trial *trial)
{
    struct sheet *const sheet = &trial->sheet;
    const struct row_tally rows = trial->tally.rows;
    sheet->hints.name_first = rows.leading_names * 2 >= rows.count;
    sheet->hints.name_last = rows.trailing_names * 2 >= rows.count;
    if (sheet->has_groups)
        tally_sheet(&trial->tally, sheet);
    sheet->ragged = trial->tally.rows.ragged;
    if (sheet->ragged)
        tally_sheet(&trial->tally, sheet);
}

/* People line up columns with as many tabs as it takes. If the rows differ in width, a run of tabs
 * counts as one, provided that this makes them agree and does not misalign the sequences. */
static void settle_tabs(struct trial *trial)
{
    struct sheet *const sheet = &trial->sheet;
    struct tally merged = {0};
    if (!trial->tally.rows.uneven)
        return;
    sheet->table.merges_tabs = true;
    for (sheet_rewind(sheet); !merged.rows.uneven && sheet_next_content(sheet);)
        tally_add_row(&merged, sheet);
    sheet->table.merges_tabs =
        !merged.rows.uneven && (trial->tally.rows.ragged || !merged.rows.ragged);
    tally_free(sheet->table.merges_tabs ? &trial->tally : &merged);
    if (sheet->table.merges_tabs)
        trial->tally = merged;
}

/* A table with no sequences at all must still be split, so that the error can list its columns. */
static struct trial *find_plain_table(struct trial *trials, size_t count, const struct tally *list)
{
    if (list->count == 0 || tally_has_sequences(&list->columns[0]))
        return NULL;
    for (struct trial *trial = trials; trial < trials + count; trial++) {
        if (trial->tally.divided_rows * 2 > list->all_rows)
            return trial;
    }
    return NULL;
}

struct tally tally_choose_separator(struct sheet *sheet)
{
    struct trial trials[COUNT_OF(separators) + 2];
    struct trial *const spaces = &trials[COUNT_OF(separators)];
    struct trial *const list = spaces + 1;
    for (size_t index = 0; index < COUNT_OF(separators); index++)
        trials[index] = start_trial(sheet, separators[index]);
    *spaces = start_trial(sheet, TABLE_SPACES);
    *list = start_trial(sheet, TABLE_UNSPLIT);
    struct trial *best = race(trials);
    if (spaces_do_better(spaces, best))
        settle_words(best = spaces);
    else if (best != NULL && best->sheet.table.separator == '\t')
        settle_tabs(best);
    if (best == NULL) {
        tally_sheet(&list->tally, &list->sheet);
        best = find_plain_table(trials, (size_t)(list - trials), &list->tally);
        if (best != NULL)
            tally_sheet(&best->tally, &best->sheet);
    }
    best = best != NULL ? best : list;
    for (struct trial *trial = trials; trial <= list; trial++) {
        if (trial != best)
            trial_free(trial);
    }
    *sheet = best->sheet;
    return best->tally;
}
