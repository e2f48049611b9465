/* The tally of all rows finds the heaviest column, the one with the most sequence. That column
 * shows where the data starts, and the heading is looked for above that. The rows above the data
 * are then taken out of the tally. */
#include "pattern_file/table/survey.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"

enum {
    SHORTEST_MISTYPED = 4,
    SHORTEST_SERIAL_NUMBER = 4,
};

static void take_counts(struct survey *survey, const struct tally *tally)
{
    survey->heaviest = 0;
    for (size_t index = 0; index < tally->count; index++) {
        survey->columns[index].cells = tally->columns[index];
        if (tally->columns[index].weight > tally->columns[survey->heaviest].weight)
            survey->heaviest = index;
    }
}

size_t survey_count_heading_words(const struct table *row)
{
    size_t count = 0;
    for (size_t index = 0; index < row->count; index++)
        count += heading_is_known(row->cells[index]);
    return count;
}

static bool row_hides_sequence(struct sheet *sheet)
{
    for (size_t index = 0; index < sheet->table.count; index++) {
        if (cell_hides_sequence(&sheet->oligo, sheet->table.cells[index], sheet->style))
            return true;
    }
    return false;
}

/* Whether the cell ends in a long number, as rs1234 does and a heading seldom does.
 * In a long table with no sequences, this spares most rows the search for a heading's words. */
static bool is_numbered(struct span cell)
{
    size_t digits = 0;
    while (digits < cell.length && ascii_is_digit(cell.bytes[cell.length - 1 - digits]))
        digits++;
    return digits >= SHORTEST_SERIAL_NUMBER;
}

/* Whether the row can only be a heading: it has several known words, and announces sequences. */
static bool is_plain_heading(struct sheet *sheet)
{
    bool has[ROLE_NAME + 1] = {false};
    for (size_t index = 0; index < sheet->table.count; index++) {
        if (is_numbered(sheet->table.cells[index]))
            return false;
    }
    for (size_t index = 0; index < sheet->table.count; index++) {
        const struct span cell = sheet->table.cells[index];
        if (sheet_judge(sheet, index).motif ||
            cell_hides_site(&sheet->oligo, cell, sheet->style, CELL_SHORTEST_SITE))
            return false;
        has[heading_role(cell)] = true;
    }
    return (has[ROLE_SEQUENCE] || (has[ROLE_FORWARD] && has[ROLE_REVERSE])) &&
           survey_count_heading_words(&sheet->table) > 1;
}

/* Whether the cell is a sequence beyond doubt, with a typo at most. */
static bool is_sure_sequence(struct span cell, struct cell_verdict seen)
{
    if (seen.grade == CELL_CERTAIN)
        return seen.flaws <= 1;
    return cell_is_site(seen) && seen.letters >= CELL_SHORTEST_TELLING_SITE &&
           memchr(cell.bytes, ' ', cell.length) == NULL;
}

/* An order form has fields above its heading, whose values (Anna Tang, ACCT) may pass for bases,
 * and a title may quote a sequence. To skip them, this looks for an unmistakable heading above the
 * first sure sequence of the heaviest column. Returns its line, or 0. */
static size_t find_plain_heading(struct sheet *sheet, size_t heaviest)
{
    for (sheet_rewind(sheet); sheet_next_content(sheet);) {
        const struct span cell = table_cell(&sheet->table, heaviest);
        const struct cell_verdict seen = sheet_judge(sheet, heaviest);
        if (is_sure_sequence(cell, seen) ||
            (sheet->style.protein && seen.grade == CELL_LIKELY && heading_role(cell) == ROLE_NONE &&
             sheet->table.count > 1))
            return 0;
        if (sheet->table.count > 1 && !cell_is_site(seen) && is_plain_heading(sheet))
            return sheet->table.line;
    }
    return 0;
}

static bool starts_data(struct sheet *sheet, size_t heaviest)
{
    if (row_hides_sequence(sheet))
        return true;
    /* One wrong letter among ambiguity codes, as in RGCGCYX, is a typo too. */
    const struct span cell = table_cell(&sheet->table, heaviest);
    const struct cell_verdict seen = sheet_judge(sheet, heaviest);
    if (seen.grade <= CELL_TEXT &&
        (seen.flaws != 1 || seen.letters < SHORTEST_MISTYPED ||
         ascii_skip(cell, 0, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") < cell.length))
        return false;
    /* A word as short as RC or GC is a heading only beside another. */
    return seen.motif || !heading_is_known(cell) ||
           (cell.length <= 2 && survey_count_heading_words(&sheet->table) < 2);
}

/* Sets `first_line` to the first row of data, and returns the number of cells in that row. */
static size_t find_data(struct sheet *sheet, const char *wanted, struct survey *survey)
{
    const size_t heading_line = find_plain_heading(sheet, survey->heaviest);
    for (sheet_rewind(sheet); sheet_next_content(sheet);) {
        if (sheet->table.line > heading_line &&
            table_find_cell(&sheet->table, wanted) == NO_COLUMN &&
            starts_data(sheet, survey->heaviest)) {
            survey->first_line = sheet->table.line;
            return sheet->table.count;
        }
    }
    return 0;
}

/* How much the current row looks like the heading: its number of cells with known words, or 0.
 * Where spaces separate, a heading must have exactly one word for each of the `width` columns. */
static size_t heading_score(const struct sheet *sheet, const struct survey *survey, size_t width)
{
    const struct table *const table = &sheet->table;
    if (table->separator == TABLE_SPACES && (table->count != width || sheet->ragged))
        return 0;
    const struct span cell = table_cell(table, survey->heaviest);
    if (cell.length == 0 || is_numbered(cell))
        return 0;
    const bool known = heading_role(cell) != ROLE_NONE;
    const size_t roles = survey_count_heading_words(table);
    return known || roles > 1 ? roles : 0;
}

/* Below a heading, only units such as (5'-3') or more heading may come before the data. */
static bool continues_heading(struct span cell)
{
    return cell.length == 0 || ascii_is_among(cell.bytes[0], "([5") ||
           heading_role(cell) != ROLE_NONE;
}

/* The heading is the row above the data that has the `wanted` cell, or else the most known words.
 * If a row that is not part of the heading follows a firm heading, the data starts at that row. */
static void find_heading(struct sheet *sheet, const char *wanted, size_t width,
                         struct survey *survey)
{
    const struct table *const table = &sheet->table;
    size_t best_score = 1;
    size_t stray_line = NO_LINE;
    bool firm = false; /* the row is surely a heading, and not a title that has one known word */
    for (sheet_rewind(sheet); sheet_next_row(sheet) && table->line < survey->first_line;) {
        const struct span cell = table_cell(table, survey->heaviest);
        const size_t score = table_find_cell(table, wanted) != NO_COLUMN
                                 ? SIZE_MAX
                                 : heading_score(sheet, survey, width);
        if (firm && !table->comment && !continues_heading(cell))
            stray_line = size_min(stray_line, table->line);
        /* With no data to end the search, the first row under a firm heading ends it. */
        if (stray_line != NO_LINE && survey->first_line == NO_LINE && wanted == NULL)
            break;
        if (score < best_score || (stray_line != NO_LINE && score == best_score))
            continue;
        best_score = score;
        stray_line = NO_LINE;
        firm = !table->comment && (score > 1 || heading_role(cell) == ROLE_SEQUENCE);
        survey->heading_line = table->line;
    }
    survey->first_line = size_min(survey->first_line, stray_line);
}

size_t survey_column_number(const char *wanted)
{
    if (wanted == NULL || wanted[strspn(wanted, "0123456789")] != '\0')
        return NO_COLUMN;
    return (size_t)strtoull(wanted, NULL, 10) - 1;
}

static size_t find_column(struct sheet *sheet, const char *wanted)
{
    size_t column = survey_column_number(wanted);
    for (sheet_rewind(sheet); wanted != NULL && column == NO_COLUMN && sheet_next_row(sheet);)
        column = table_find_cell(&sheet->table, wanted);
    return column;
}

/* Keeps the heading's row, or else the row just above the data if it has a word in every column. */
static void keep_heading(struct sheet *sheet, struct survey *survey)
{
    const struct table *const table = &sheet->table;
    const bool known = survey->heading_line != NO_LINE;
    for (sheet_rewind(sheet); sheet_next_row(sheet) && table->line < survey->first_line;) {
        bool full = !known && table->count == survey->count && table->count > 1 &&
                    !cell_has_run_of_bases(table->text);
        for (size_t index = 0; full && index < table->count; index++)
            full = table->cells[index].length > 0 && !cell_is_measure(table->cells[index]);
        if (full || table->line == survey->heading_line)
            table_copy_row(&survey->heading, table);
        /* With no data, only the first row of several cells can be the heading. */
        if (known ? survey->heading.count > 0
                  : survey->first_line == NO_LINE && table->count > 1 && !table->comment)
            return;
    }
}

static void read_heading(const char *const wanted[ASKED_COUNT], struct survey *survey)
{
    const struct table *const table = &survey->heading;
    const bool found = survey->heading_line != NO_LINE;
    for (size_t index = 0; index < table->count && index < survey->count; index++)
        survey->columns[index].kinds = heading_kinds(table->cells[index]);
    for (size_t index = 0; found && index < survey->count; index++) {
        survey->columns[index].role = heading_role(table_cell(table, index));
        survey->columns[index].of_subject = heading_names_subject(table_cell(table, index));
    }
    for (size_t which = 0; which < ASKED_COUNT; which++) {
        size_t column = survey_column_number(wanted[which]);
        if (column == NO_COLUMN && found)
            column = table_find_cell(table, wanted[which]);
        survey->asked[which] = column < survey->count ? column : NO_COLUMN;
    }
}

/* The first column that the user asked for by heading rather than by number, or NULL. The row that
 * holds this text is the heading. */
static const char *named_heading(const char *const wanted[ASKED_COUNT])
{
    for (size_t which = 0; which < ASKED_COUNT; which++) {
        if (wanted[which] != NULL && survey_column_number(wanted[which]) == NO_COLUMN)
            return wanted[which];
    }
    return NULL;
}

void survey_take(struct survey *survey, struct sheet *sheet, const char *const wanted[ASKED_COUNT])
{
    struct tally tally = tally_choose_separator(sheet);
    *survey = (struct survey){.count = size_max(1, tally.count),
                              .protein = sheet->style.protein,
                              .heading_line = NO_LINE,
                              .first_line = NO_LINE};
    survey->columns = memory_zeroed(survey->count, sizeof *survey->columns);
    take_counts(survey, &tally);
    /* If the user chose the column of sequences, look in that one for the start of the data. */
    const size_t sequences = find_column(sheet, wanted[ASKED_FORWARD]);
    if (sequences < survey->count)
        survey->heaviest = sequences;
    const char *const heading = named_heading(wanted);
    find_heading(sheet, heading, find_data(sheet, heading, survey), survey);
    keep_heading(sheet, survey);
    read_heading(wanted, survey);
    tally_drop_rows_above(&tally, sheet, survey->first_line);
    take_counts(survey, &tally);
    tally_free(&tally);
}

void survey_free(struct survey *survey)
{
    table_free(&survey->heading);
    memory_free(survey->columns);
}

static bool holds_numbers(const struct column *column)
{
    return column->cells.filled > 0 && column->cells.numbers == column->cells.filled;
}

bool survey_is_bed(const struct survey *survey)
{
    return survey->count > 2 && holds_numbers(&survey->columns[1]) &&
           holds_numbers(&survey->columns[2]);
}
