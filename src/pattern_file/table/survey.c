/* The columns are tallied twice. The first tally finds the heaviest column, the one with the most
 * sequence. That column shows where the data starts, and the heading is looked for above that. The
 * second tally then counts only the data. */
#include "pattern_file/table/survey.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"

enum {
    SHORTEST_MISTYPED = 4,
};

static void tally_distinct(struct column *column, struct span cell)
{
    uint64_t hash = 1;
    for (size_t at = 0; at < cell.length; at++)
        hash = hash * 131 + cell.bytes[at];
    for (size_t at = 0; at < column->hashes.length; at += sizeof hash) {
        if (memcmp(column->hashes.bytes + at, &hash, sizeof hash) == 0)
            return;
    }
    buffer_append(&column->hashes, &hash, sizeof hash);
    column->distinct++;
}

/* Like sheet_judge, but grades the words of headings as text, even those that look like sequences:
 * TARGET, STRAND, DNA. */
static struct cell_verdict judge(struct sheet *sheet, size_t column)
{
    struct cell_verdict seen = sheet_judge(sheet, column);
    const struct span cell = table_cell(&sheet->table, column);
    if (seen.grade > CELL_TEXT && seen.grade < CELL_CERTAIN && cell.length > 2 && !seen.motif &&
        heading_role(cell) != ROLE_NONE)
        seen.grade = CELL_TEXT;
    return seen;
}

static void tally_cell(struct column *column, struct span cell, struct cell_verdict seen)
{
    if (seen.grade == CELL_EMPTY)
        return;
    column->filled++;
    column->valid += seen.flaws == 0 || seen.grade >= CELL_LIKELY;
    column->labels += !cell_is_measure(cell);
    column->sides += heading_side(cell) != NULL;
    column->kinds += heading_is_kind(cell);
    tally_distinct(column, cell);
    if (seen.grade == CELL_POSSIBLE)
        column->weight += seen.letters;
    if (seen.grade >= CELL_LIKELY) {
        column->weight += seen.letters + seen.bases * (seen.flaws == 0 ? 3 : 2);
        column->likely++;
        column->letters += seen.letters + seen.flaws;
        column->bases += seen.bases;
    }
}

/* Tallies the sampled rows from `first_line` on, and finds the heaviest column. */
static void tally(struct sheet *sheet, size_t first_line, struct survey *survey)
{
    for (size_t index = 0; index < survey->count; index++) {
        struct column *const column = &survey->columns[index];
        buffer_free(&column->hashes);
        *column = (struct column){.role = column->role, .of_subject = column->of_subject};
    }
    for (sheet_rewind(sheet); sheet_next_sample(sheet);) {
        for (size_t index = 0; sheet->table.line >= first_line && index < sheet->table.count;
             index++) {
            const struct cell_verdict seen = judge(sheet, index);
            tally_cell(&survey->columns[index], sheet->table.cells[index], seen);
            survey->columns[index].sites += !survey->protein && cell_is_site(seen);
        }
    }
    survey->heaviest = 0;
    for (size_t index = 0; index < survey->count; index++) {
        if (survey->columns[index].weight > survey->columns[survey->heaviest].weight)
            survey->heaviest = index;
    }
}

static size_t count_roles(const struct table *table)
{
    size_t count = 0;
    for (size_t index = 0; index < table->count; index++)
        count += heading_role(table->cells[index]) != ROLE_NONE;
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

/* Whether the row can only be a heading: it has several known words, and announces sequences. */
static bool is_plain_heading(struct sheet *sheet)
{
    bool has[ROLE_NAME + 1] = {false};
    for (size_t index = 0; index < sheet->table.count; index++) {
        const struct span cell = sheet->table.cells[index];
        if (sheet_judge(sheet, index).motif ||
            cell_hides_site(&sheet->oligo, cell, sheet->style, CELL_SHORTEST_SITE))
            return false;
        has[heading_role(cell)] = true;
    }
    return count_roles(&sheet->table) > 1 &&
           (has[ROLE_SEQUENCE] || (has[ROLE_FORWARD] && has[ROLE_REVERSE]));
}

/* An order form has fields above its heading, whose values (Anna Tang, ACCT) may pass for bases. To
 * skip them, this looks for an unmistakable heading above the first certain sequence. Returns its
 * line, or 0. */
static size_t find_plain_heading(struct sheet *sheet)
{
    for (sheet_rewind(sheet); sheet_next_sample(sheet) && !row_hides_sequence(sheet);) {
        if (is_plain_heading(sheet))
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
    const struct cell_verdict seen = judge(sheet, heaviest);
    return seen.grade > CELL_TEXT ||
           (seen.flaws == 1 && seen.letters >= SHORTEST_MISTYPED &&
            heading_role(cell) == ROLE_NONE &&
            ascii_skip(cell, 0, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == cell.length);
}

static size_t count_columns(struct sheet *sheet)
{
    size_t count = 1;
    for (sheet_rewind(sheet); sheet_next_sample(sheet);)
        count = size_max(count, sheet->table.count);
    return count;
}

/* Sets `first_line` to the first row of data, and returns the number of cells in that row. */
static size_t find_data(struct sheet *sheet, const char *wanted, struct survey *survey)
{
    const size_t heading_line = find_plain_heading(sheet);
    for (sheet_rewind(sheet); sheet_next_sample(sheet);) {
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
    const size_t roles = count_roles(table);
    return heading_role(cell) != ROLE_NONE || (cell.length > 0 && roles > 1) ? roles : 0;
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
    for (sheet_rewind(sheet); sheet->rows_read < SHEET_SAMPLE_ROWS && sheet_next_row(sheet) &&
                              table->line < survey->first_line;) {
        const struct span cell = table_cell(table, survey->heaviest);
        const size_t score = table_find_cell(table, wanted) != NO_COLUMN
                                 ? SIZE_MAX
                                 : heading_score(sheet, survey, width);
        if (firm && !table->comment && !continues_heading(cell))
            stray_line = size_min(stray_line, table->line);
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
    for (sheet_rewind(sheet); wanted != NULL && column == NO_COLUMN &&
                              sheet->rows_read < SHEET_SAMPLE_ROWS && sheet_next_row(sheet);)
        column = table_find_cell(&sheet->table, wanted);
    return column;
}

static void read_heading(struct sheet *sheet, const char *const wanted[ASKED_COUNT],
                         struct survey *survey)
{
    const struct table *const table = &sheet->table;
    bool found = false;
    for (sheet_rewind(sheet); survey->heading_line != NO_LINE && !found && sheet_next_row(sheet);)
        found = table->line == survey->heading_line;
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
    *survey = (struct survey){.count = count_columns(sheet),
                              .protein = sheet->style.protein,
                              .heading_line = NO_LINE,
                              .first_line = NO_LINE};
    survey->columns = memory_zeroed(survey->count, sizeof *survey->columns);
    tally(sheet, 0, survey);
    /* If the user chose the column of sequences, look in that one for the start of the data. */
    const size_t sequences = find_column(sheet, wanted[ASKED_FORWARD]);
    if (sequences < survey->count)
        survey->heaviest = sequences;
    const char *const heading = named_heading(wanted);
    find_heading(sheet, heading, find_data(sheet, heading, survey), survey);
    read_heading(sheet, wanted, survey);
    tally(sheet, survey->first_line, survey);
    sheet_rewind(sheet);
}

void survey_free(struct survey *survey)
{
    for (size_t index = 0; index < survey->count; index++)
        buffer_free(&survey->columns[index].hashes);
    free(survey->columns);
}

bool survey_is_bed(const struct survey *survey)
{
    const struct column *const columns = survey->columns;
    return survey->count > 2 && columns[1].filled > 0 && columns[2].filled > 0 &&
           columns[1].labels + columns[2].labels == 0;
}
