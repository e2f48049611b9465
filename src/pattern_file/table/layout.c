#include "pattern_file/table/layout.h"

#include <stdlib.h>

#include "base/sizes.h"

enum {
    SHORTEST_PRIMER = 10,
    BED_NAME = 3,
    LAST_RESORT = 2, /* as a name's rank: better only than the row's number */
};

static size_t mean_letters(const struct column *column)
{
    return column->letters / size_max(1, column->likely);
}

static bool is_headed_as_sequence(const struct column *column)
{
    return column->role >= ROLE_FORWARD && column->role <= ROLE_SEQUENCE;
}

static bool is_numeric(const struct column *column)
{
    return column->filled > 0 && column->numbers == column->filled;
}

/* Its first column names a chromosome, perhaps in letters that are all codes, as chr and Y are. */
static bool is_bed(const struct survey *survey)
{
    return survey->count > 2 && is_numeric(&survey->columns[1]) && is_numeric(&survey->columns[2]);
}

/* A short second column is more likely a gene's name, and among peptides any word would pass. */
static bool holds_sequences(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    if (is_headed_as_sequence(column))
        return column->likely > 0 || (column->valid > 0 && column->valid * 2 >= column->filled);
    if (index == survey->heaviest)
        return column->likely > 0 || (column->weight > 0 && !is_bed(survey));
    const size_t mean = mean_letters(column);
    const struct column *const heaviest = &survey->columns[survey->heaviest];
    if (survey->protein || column->likely * 2 < size_max(column->filled, heaviest->likely))
        return false;
    if (mean >= SHORTEST_PRIMER)
        return column->bases * 3 >= column->letters * 2;
    return mean >= CELL_SHORTEST_TELLING_SITE && column->role < ROLE_ID &&
           column->bases * 10 >= column->letters * 9 && mean * 2 >= mean_letters(heaviest);
}

static size_t count_candidates(const struct survey *survey, unsigned roles)
{
    size_t count = 0;
    for (size_t index = 0; index < survey->count; index++)
        count += holds_sequences(survey, index) && (roles >> survey->columns[index].role & 1);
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

static bool choose_sequences(const struct survey *survey, struct layout *layout,
                             struct fault *fault)
{
    const unsigned roles = favoured_roles(survey);
    for (size_t index = 0; index < survey->count; index++) {
        if (!holds_sequences(survey, index))
            continue;
        if (!(roles >> survey->columns[index].role & 1))
            layout->unused_sequences = index;
        else if (layout->sequence_count < COUNT_OF(layout->sequences))
            layout->sequences[layout->sequence_count++] = index;
        else
            return fault_set(fault,
                             "columns %zu, %zu and %zu all hold sequences; choose one with "
                             "--pattern-column",
                             layout->sequences[0] + 1, layout->sequences[1] + 1, index + 1);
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

/* Higher is better, and 0 is no name. Without a heading's word for it, a column of text before the
 * sequence beats one after it, and one that varies beats one that repeats. */
static size_t name_rank(const struct survey *survey, size_t index, size_t sequence)
{
    const struct column *const column = &survey->columns[index];
    const size_t step = SHEET_SAMPLE_ROWS + 1;
    if (column->filled == 0 ||
        (holds_sequences(survey, index) &&
         (column->role < ROLE_LABEL || mean_letters(column) >= SHORTEST_PRIMER)))
        return 0;
    if (column->role >= ROLE_LABEL)
        return column->role * step;
    if (column->role != ROLE_NONE)
        return 0;
    if (index == BED_NAME && sequence > BED_NAME && is_bed(survey))
        return 4 * step;
    if (is_numeric(column))
        return index == 0;
    return (index < sequence ? 2 : 1) * step + column->changes;
}

static bool holds_sides(const struct column *column)
{
    return column->sides > 0 && column->sides == column->filled;
}

/* Papers name a gene once or twice, and put F and R beside it. */
static void choose_side(const struct survey *survey, struct layout *layout)
{
    if (layout->sequence_count > 1 || layout->name == NO_COLUMN)
        return;
    for (size_t index = 0; index < survey->count; index++) {
        const struct column *const column = &survey->columns[index];
        if (index != layout->name && holds_sides(column) &&
            survey->columns[layout->name].changes < column->sides)
            layout->side = index;
    }
}

static void choose_name(const struct survey *survey, struct layout *layout)
{
    size_t best_rank = 0;
    for (size_t index = 0; index < survey->count; index++) {
        const bool taken =
            index == layout->sequences[0] || index == layout->sequences[layout->sequence_count - 1];
        size_t rank = taken ? 0 : name_rank(survey, index, layout->sequences[0]);
        if (holds_sides(&survey->columns[index]))
            rank = size_min(rank, LAST_RESORT);
        if (rank > best_rank) {
            best_rank = rank;
            layout->name = index;
        }
    }
}

static bool choose_asked(const struct survey *survey, const char *wanted, struct layout *layout,
                         struct fault *fault)
{
    if (survey->asked >= survey->count)
        return fault_set(fault, "--pattern-column %s: no column has that number or heading",
                         wanted);
    layout->sequences[layout->sequence_count++] = survey->asked;
    return true;
}

static bool is_convincing(const struct column *column)
{
    const size_t mean = mean_letters(column);
    return column->likely * 2 > column->filled && mean >= CELL_SHORTEST_TELLING_SITE &&
           column->bases * 100 >= column->letters * (mean > SHORTEST_PRIMER ? 70 : 90);
}

bool layout_find(struct sheet *sheet, const char *wanted, struct layout *layout,
                 struct fault *fault)
{
    struct survey survey;
    survey_take(&survey, sheet, wanted);
    *layout = (struct layout){.heading_line = survey.heading_line,
                              .first_line = survey.first_line,
                              .name = NO_COLUMN,
                              .side = NO_COLUMN,
                              .unused_sequences = NO_COLUMN};
    const bool found = wanted != NULL ? choose_asked(&survey, wanted, layout, fault)
                                      : choose_sequences(&survey, layout, fault);
    if (found && layout->sequence_count > 0) {
        choose_name(&survey, layout);
        choose_side(&survey, layout);
        layout->primers = mean_letters(&survey.columns[layout->sequences[0]]) >= SHORTEST_PRIMER;
        layout->convincing = is_convincing(&survey.columns[layout->sequences[0]]);
    }
    free(survey.columns);
    sheet_rewind(sheet);
    return found;
}
