/* The heaviest column of sequences tells where the data starts; the heading lies above that. */
#include "pattern/layout.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "pattern/ascii.h"

enum {
    SHORTEST_SITE = 6,
    SHORTEST_PRIMER = 10,
    BED_NAME = 3,
};

struct column {
    enum column_role role;
    size_t weight;
    size_t filled;  /* cells that are not empty */
    size_t valid;   /* cells that could be sequences */
    size_t likely;  /* cells that look like sequences */
    size_t letters; /* in those */
    size_t bases;
    size_t numbers;
    size_t changes; /* cells that differ from the one above */
    uint64_t last_hash;
    bool candidate;
};

struct survey {
    struct column *columns;
    size_t count;
    size_t best;
    size_t asked; /* the column that the user named */
};

static uint64_t hash_cell(struct span cell)
{
    uint64_t hash = 1;
    for (size_t at = 0; at < cell.length; at++)
        hash = hash * 131 + cell.bytes[at];
    return hash;
}

/* A word of a heading may look like a sequence: TARGET, STRAND, DNA. */
static struct cell_verdict judge(struct sheet *sheet, size_t column)
{
    struct cell_verdict seen = sheet_judge(sheet, column);
    const struct span cell = table_cell(&sheet->table, column);
    if (seen.grade > CELL_TEXT && seen.grade < CELL_CERTAIN && cell.length > 2 &&
        cell_role(cell) != ROLE_NONE)
        seen.grade = CELL_TEXT;
    return seen;
}

static void tally_cell(struct column *column, struct span cell, struct cell_verdict seen)
{
    if (seen.grade == CELL_EMPTY)
        return;
    column->filled++;
    column->valid += seen.flaws == 0 || seen.grade >= CELL_LIKELY;
    column->numbers += ascii_skip(cell, 0, "0123456789.,+-%") == cell.length;
    column->changes += hash_cell(cell) != column->last_hash;
    column->last_hash = hash_cell(cell);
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
    for (size_t index = 0; index < survey->count; index++)
        survey->columns[index] = (struct column){.role = survey->columns[index].role};
    for (sheet_rewind(sheet); sheet_next_sample(sheet);) {
        for (size_t index = 0; sheet->table.line >= first_line && index < sheet->table.count;
             index++)
            tally_cell(&survey->columns[index], sheet->table.cells[index], judge(sheet, index));
    }
    survey->best = 0;
    for (size_t index = 0; index < survey->count; index++) {
        if (survey->columns[index].weight > survey->columns[survey->best].weight)
            survey->best = index;
    }
}

static size_t count_roles(const struct table *table)
{
    size_t count = 0;
    for (size_t index = 0; index < table->count; index++)
        count += cell_role(table->cells[index]) != ROLE_NONE;
    return count;
}

static size_t find_heading_cell(const struct table *table, const char *wanted)
{
    for (size_t index = 0; wanted != NULL && index < table->count; index++) {
        if (ascii_same_word(table->cells[index], ascii_trim(span_of_string(wanted))))
            return index;
    }
    return LAYOUT_NO_COLUMN;
}

static bool starts_data(struct sheet *sheet, size_t best)
{
    if (sheet->table.comment)
        return false;
    for (size_t index = 0; index < sheet->table.count; index++) {
        if (cell_hides_sequence(&sheet->oligo, sheet->table.cells[index], sheet->style))
            return true;
    }
    return judge(sheet, best).grade > CELL_TEXT;
}

/* The heading is the row above the data with the most known words, or with the wanted one. Words
 * that spaces separate make a heading only if there is one for each column. */
static void find_heading(struct sheet *sheet, const char *wanted, struct survey *survey,
                         struct layout *layout)
{
    const struct table *const table = &sheet->table;
    size_t most_roles = 1;
    layout->first_line = SIZE_MAX;
    for (sheet_rewind(sheet); sheet->rows_read < SHEET_SAMPLE_ROWS && sheet_next_row(sheet);) {
        const size_t asked = find_heading_cell(table, wanted);
        if (asked == LAYOUT_NO_COLUMN && starts_data(sheet, survey->best)) {
            layout->first_line = table->line;
            break;
        }
        const size_t roles = asked != LAYOUT_NO_COLUMN ? SIZE_MAX : count_roles(table);
        const bool fits =
            table->separator == TABLE_SPACES
                ? table->count == survey->count && !sheet->ragged
                : table->count > survey->best && table->cells[survey->best].length > 0;
        if (roles < most_roles || (!fits && asked == LAYOUT_NO_COLUMN))
            continue;
        most_roles = roles;
        layout->heading_line = table->line;
        survey->asked = asked;
        for (size_t index = 0; index < survey->count; index++)
            survey->columns[index].role = cell_role(table_cell(table, index));
    }
    if (layout->first_line == SIZE_MAX && layout->heading_line > 0)
        layout->first_line = layout->heading_line + 1;
}

static size_t mean_letters(const struct column *column)
{
    return column->letters / size_max(1, column->likely);
}

static bool is_headed_as_sequence(const struct column *column)
{
    return column->role >= ROLE_FORWARD && column->role <= ROLE_SEQUENCE;
}

static bool holds_sequences(const struct survey *survey, size_t index, bool protein)
{
    const struct column *const column = &survey->columns[index];
    if (is_headed_as_sequence(column))
        return column->likely > 0 || (column->valid > 0 && column->valid * 2 >= column->filled);
    if (index == survey->best)
        return column->weight > 0;
    const size_t mean = mean_letters(column);
    const bool comparable = !protein && mean >= SHORTEST_SITE && column->role < ROLE_ID &&
                            column->bases * 10 >= column->letters * 9 &&
                            mean * 2 >= mean_letters(&survey->columns[survey->best]);
    const bool primers =
        !protein && mean >= SHORTEST_PRIMER && column->bases * 3 >= column->letters * 2;
    return column->likely * 2 >= column->filled && (comparable || primers);
}

static size_t count_candidates(const struct survey *survey, unsigned roles)
{
    size_t count = 0;
    for (size_t index = 0; index < survey->count; index++)
        count += survey->columns[index].candidate && (roles >> survey->columns[index].role & 1);
    return count;
}

/* The roles of the candidates to use, as bits: the narrowest set that the heading supports. */
static unsigned favoured_roles(const struct survey *survey)
{
    const unsigned forward = 1U << ROLE_FORWARD;
    const unsigned reverse = 1U << ROLE_REVERSE;
    const unsigned headed = forward | reverse | 1U << ROLE_SEQUENCE;
    const unsigned subjects = headed | 1U << ROLE_SUBJECT;
    if (count_candidates(survey, forward) > 0 && count_candidates(survey, reverse) > 0)
        return subjects;
    if (count_candidates(survey, headed) > 0)
        return headed;
    return count_candidates(survey, subjects) > 0 ? subjects : ~0U;
}

static bool choose_sequences(struct survey *survey, bool protein, struct layout *layout,
                             struct fault *fault)
{
    for (size_t index = 0; index < survey->count; index++)
        survey->columns[index].candidate = holds_sequences(survey, index, protein);
    const unsigned roles = favoured_roles(survey);
    for (size_t index = 0; index < survey->count; index++) {
        const struct column *const column = &survey->columns[index];
        if (column->candidate && !(roles >> column->role & 1))
            layout->unused_sequences = index;
        else if (column->candidate && layout->sequence_count == COUNT_OF(layout->sequences))
            return fault_set(fault,
                             "columns %zu, %zu and %zu all hold sequences; choose one with "
                             "--pattern-column",
                             layout->sequences[0] + 1, layout->sequences[1] + 1, index + 1);
        else if (column->candidate)
            layout->sequences[layout->sequence_count++] = index;
    }
    const size_t first = layout->sequences[0];
    const size_t second = layout->sequences[1];
    if (layout->sequence_count == 2 && (survey->columns[first].role == ROLE_REVERSE ||
                                        survey->columns[second].role == ROLE_FORWARD)) {
        layout->sequences[0] = second;
        layout->sequences[1] = first;
    }
    return true;
}

static bool is_numeric(const struct column *column)
{
    return column->filled > 0 && column->numbers == column->filled;
}

/* Higher is better, and 0 is no name. Without a heading's word for it, a column of text before the
 * sequence beats one after it, and one that varies beats one that repeats. */
static size_t name_rank(const struct survey *survey, size_t index, size_t sequence)
{
    const struct column *const column = &survey->columns[index];
    const size_t step = SHEET_SAMPLE_ROWS + 1;
    if (column->filled == 0 || (column->candidate && column->role < ROLE_LABEL))
        return 0;
    if (column->role >= ROLE_LABEL)
        return column->role * step;
    if (column->role != ROLE_NONE)
        return 0;
    if (index == BED_NAME && sequence > BED_NAME && is_numeric(&survey->columns[1]) &&
        is_numeric(&survey->columns[2]))
        return 4 * step;
    if (is_numeric(column))
        return index == 0;
    return (index < sequence ? 2 : 1) * step + column->changes;
}

static void choose_name(const struct survey *survey, struct layout *layout)
{
    size_t best_rank = 0;
    for (size_t index = 0; index < survey->count; index++) {
        const bool taken =
            index == layout->sequences[0] || index == layout->sequences[layout->sequence_count - 1];
        const size_t rank = taken ? 0 : name_rank(survey, index, layout->sequences[0]);
        if (rank > best_rank) {
            best_rank = rank;
            layout->name = index;
        }
    }
}

static bool choose_asked(struct survey *survey, const char *wanted, struct layout *layout,
                         struct fault *fault)
{
    if (survey->asked >= survey->count)
        return fault_set(fault, "--pattern-column %s: no column has that number or heading",
                         wanted);
    for (size_t index = 0; index < survey->count; index++)
        survey->columns[index].candidate = holds_sequences(survey, index, false);
    layout->sequences[layout->sequence_count++] = survey->asked;
    return true;
}

static bool is_convincing(const struct column *column)
{
    const size_t mean = mean_letters(column);
    return column->likely * 2 > column->filled && mean >= SHORTEST_SITE &&
           column->bases * 100 >= column->letters * (mean > SHORTEST_PRIMER ? 70 : 90);
}

static size_t count_columns(struct sheet *sheet)
{
    size_t count = 1;
    for (sheet_rewind(sheet); sheet_next_sample(sheet);)
        count = size_max(count, sheet->table.count);
    return count;
}

bool layout_find(struct sheet *sheet, const char *wanted, struct layout *layout,
                 struct fault *fault)
{
    *layout = (struct layout){.name = LAYOUT_NO_COLUMN, .unused_sequences = LAYOUT_NO_COLUMN};
    const bool by_number = wanted != NULL && wanted[strspn(wanted, "0123456789")] == '\0';
    struct survey survey = {.count = count_columns(sheet), .asked = LAYOUT_NO_COLUMN};
    survey.columns = memory_zeroed(survey.count, sizeof *survey.columns);
    tally(sheet, 0, &survey);
    find_heading(sheet, by_number ? NULL : wanted, &survey, layout);
    tally(sheet, layout->first_line, &survey);
    if (by_number)
        survey.asked = (size_t)strtoull(wanted, NULL, 10) - 1;
    const bool found = wanted != NULL
                           ? choose_asked(&survey, wanted, layout, fault)
                           : choose_sequences(&survey, sheet->style.protein, layout, fault);
    if (found && layout->sequence_count > 0) {
        choose_name(&survey, layout);
        layout->convincing = is_convincing(&survey.columns[layout->sequences[0]]);
    }
    free(survey.columns);
    sheet_rewind(sheet);
    return found;
}
