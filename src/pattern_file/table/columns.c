#include "pattern_file/table/columns.h"

#include "base/sizes.h"

static bool is_headed_as_sequence(const struct column *column)
{
    return column->role >= ROLE_FORWARD && column->role <= ROLE_SEQUENCE;
}

/* Whether a column other than the heaviest, with no heading for sequences, holds sequences too. The
 * test is stricter for short cells, which may be names of genes. For protein it always fails, since
 * any word would pass for a peptide. */
static bool is_second_candidate(const struct survey *survey, const struct column *column)
{
    const size_t mean = survey_mean_letters(column);
    const struct column *const heaviest = &survey->columns[survey->heaviest];
    if (survey->protein || column->likely * 2 < size_max(column->filled, heaviest->likely))
        return false;
    if (mean >= CELL_SHORTEST_PRIMER)
        return column->bases * 3 >= column->letters * 2;
    const bool telling = mean >= CELL_SHORTEST_TELLING_SITE
                             ? column->bases * 10 >= column->letters * 9
                             : column->sites == column->filled &&
                                   column->bases == column->letters && column->role == ROLE_NONE;
    return telling && column->role < ROLE_ID && mean * 2 >= survey_mean_letters(heaviest);
}

bool columns_is_candidate(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    if (is_headed_as_sequence(column))
        return column->likely > 0 || (column->valid > 0 && column->valid * 2 >= column->filled);
    if (index == survey->heaviest)
        return column->likely > 0 || (column->weight > 0 && !survey_is_bed(survey));
    return is_second_candidate(survey, column);
}

bool columns_has_bases(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    return columns_is_candidate(survey, index) ||
           (column->sites > 0 && column->sites * 2 >= column->filled);
}

static bool has_candidate(const struct survey *survey, unsigned roles)
{
    for (size_t index = 0; index < survey->count; index++) {
        if (columns_is_candidate(survey, index) && (roles >> survey->columns[index].role & 1))
            return true;
    }
    return false;
}

/* Returns, as bits, the roles that a candidate must have to be chosen. Columns headed as sequences
 * come first, then those headed like "Primer" or "Probe", then any. Beside a forward and a reverse
 * column a probe counts too, so that the user is asked to choose. */
static unsigned favoured_roles(const struct survey *survey)
{
    const unsigned forward = 1U << ROLE_FORWARD;
    const unsigned reverse = 1U << ROLE_REVERSE;
    const unsigned headed = forward | reverse | 1U << ROLE_SEQUENCE;
    const unsigned subjects = headed | 1U << ROLE_SUBJECT;
    if (has_candidate(survey, forward) && has_candidate(survey, reverse))
        return subjects;
    if (has_candidate(survey, headed))
        return headed;
    return has_candidate(survey, subjects) ? subjects : ~0U;
}

static void choose_by_cells(const struct survey *survey, struct sequence_columns *chosen)
{
    const unsigned roles = favoured_roles(survey);
    for (size_t index = 0; index < survey->count && chosen->third == NO_COLUMN; index++) {
        if (!columns_is_candidate(survey, index) || !(roles >> survey->columns[index].role & 1))
            continue;
        if (chosen->count < COUNT_OF(chosen->indexes))
            chosen->indexes[chosen->count++] = index;
        else
            chosen->third = index;
    }
    const size_t first = chosen->indexes[0];
    const size_t second = chosen->indexes[1];
    if (chosen->count == 2 && chosen->third == NO_COLUMN &&
        (survey->columns[first].role == ROLE_REVERSE ||
         survey->columns[second].role == ROLE_FORWARD)) {
        chosen->indexes[0] = second;
        chosen->indexes[1] = first;
    }
}

struct sequence_columns columns_choose(const struct survey *survey)
{
    struct sequence_columns chosen = {.third = NO_COLUMN};
    for (size_t side = 0; side < COUNT_OF(chosen.indexes) && survey->asked[side] != NO_COLUMN;
         side++)
        chosen.indexes[chosen.count++] = survey->asked[side];
    if (chosen.count == 0)
        choose_by_cells(survey, &chosen);
    chosen.primers =
        survey_mean_letters(&survey->columns[chosen.indexes[0]]) >= CELL_SHORTEST_PRIMER;
    return chosen;
}

bool columns_include(const struct sequence_columns *chosen, size_t index)
{
    return index == chosen->indexes[0] || (chosen->count == 2 && index == chosen->indexes[1]);
}

bool columns_is_convincing(const struct column *column)
{
    const size_t mean = survey_mean_letters(column);
    return column->likely * 2 > column->filled && mean >= CELL_SHORTEST_TELLING_SITE &&
           column->bases * 100 >= column->letters * (mean > CELL_SHORTEST_PRIMER ? 70 : 90);
}

/* Whether two columns differ too much in length to be a pair of primers, and their headings do not
 * say that they are. A barcode and a primer may both be headed "sequence". */
static bool are_unlike(const struct column *first, const struct column *second)
{
    const size_t shorter = size_min(survey_mean_letters(first), survey_mean_letters(second));
    const size_t longer = size_max(survey_mean_letters(first), survey_mean_letters(second));
    return first->role != ROLE_FORWARD && second->role != ROLE_REVERSE && shorter * 2 < longer;
}

void columns_note_doubts(const struct survey *survey, const struct sequence_columns *chosen,
                         struct loader *loader)
{
    if (survey->asked[ASKED_FORWARD] != NO_COLUMN)
        return;
    for (size_t index = 0; index < survey->count; index++) {
        if (!columns_include(chosen, index) && index != survey->asked[ASKED_NAME] &&
            columns_has_bases(survey, index))
            loader_note(loader, DOUBT_UNREAD_COLUMN,
                        "the bases of column %zu are not searched for; choose one or two columns "
                        "with --pattern-column",
                        index + 1);
    }
    const size_t *const pair = chosen->indexes;
    if (chosen->count == 2 && are_unlike(&survey->columns[pair[0]], &survey->columns[pair[1]]))
        loader_note(loader, DOUBT_UNREAD_COLUMN,
                    "columns %zu and %zu are read as pairs, though they are unlike; choose one or "
                    "both with --pattern-column",
                    pair[0] + 1, pair[1] + 1);
}
