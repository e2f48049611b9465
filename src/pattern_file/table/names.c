#include "pattern_file/table/names.h"

#include "base/ascii.h"
#include "base/sizes.h"

enum {
    BED_NAME = 3,
};

/* How strong a column's claim is to hold the names, weakest first. A column whose heading has
 * ROLE_LABEL or a later role scores CLAIM_HEADING plus that role. */
enum claim {
    CLAIM_NONE,
    CLAIM_ROW_NUMBER,
    CLAIM_KIND, /* its cells are words such as "forward" and "barcode", or bases such as GATA */
    CLAIM_TEXT_AFTER, /* text to the right of the sequences */
    CLAIM_TEXT_BEFORE,
    CLAIM_BED_NAME,
    CLAIM_HEADING,
};

static bool holds_sides(const struct column *column)
{
    return column->sides > 0 && column->sides == column->filled;
}

/* A heading of ROLE_OTHER, such as "Plate", rules a column out unless it also has a word for an
 * oligo, as "Adapters on plate 1" does. */
static bool may_be_names(const struct column *column)
{
    return column->role == ROLE_NONE || column->role >= ROLE_LABEL ||
           (column->role == ROLE_OTHER && column->of_subject);
}

static bool holds_unique_labels(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    return may_be_names(column) && column->labels == column->filled && column->kinds == 0 &&
           column->distinct >= survey->columns[survey->heaviest].filled &&
           column->distinct == column->filled && !columns_has_bases(survey, index);
}

static size_t claim_of(const struct survey *survey, size_t index, size_t sequences)
{
    const struct column *const column = &survey->columns[index];
    const bool candidate = columns_is_candidate(survey, index);
    if (column->filled == 0 || !may_be_names(column) ||
        (candidate &&
         (column->role < ROLE_LABEL || survey_mean_letters(column) >= CELL_SHORTEST_PRIMER)))
        return CLAIM_NONE;
    if (column->role == ROLE_OTHER)
        return holds_unique_labels(survey, index) ? CLAIM_TEXT_AFTER : CLAIM_NONE;
    if (column->kinds == column->filled ||
        (column->role < ROLE_ID && column->role != ROLE_LABEL && columns_has_bases(survey, index)))
        return CLAIM_KIND;
    if (column->role >= ROLE_LABEL)
        return CLAIM_HEADING + (size_t)column->role;
    if (index == BED_NAME && sequences > BED_NAME && survey_is_bed(survey))
        return CLAIM_BED_NAME;
    if (column->labels == 0)
        return index == 0 ? CLAIM_ROW_NUMBER : CLAIM_NONE;
    if (index < sequences)
        return CLAIM_TEXT_BEFORE;
    /* Text that is the same after every sequence is a remark, such as a supplier. */
    return column->distinct == 1 && column->filled > 1 ? CLAIM_NONE : CLAIM_TEXT_AFTER;
}

/* Picks the column with the strongest claim. If claims that rest on no heading are tied, the column
 * with more distinct cells wins. */
static size_t choose_names(const struct survey *survey, const struct sequence_columns *chosen)
{
    size_t best = NO_COLUMN;
    size_t best_claim = CLAIM_NONE;
    for (size_t index = 0; index < survey->count; index++) {
        const size_t claim = columns_include(chosen, index)
                                 ? CLAIM_NONE
                                 : claim_of(survey, index, chosen->indexes[0]);
        const bool ties = claim == best_claim && claim > CLAIM_NONE && claim < CLAIM_HEADING;
        if (claim > best_claim ||
            (ties && survey->columns[index].distinct > survey->columns[best].distinct)) {
            best = index;
            best_claim = claim;
        }
    }
    return best;
}

struct namer namer_create(const struct survey *survey, const struct sequence_columns *chosen)
{
    const size_t asked = survey->asked[ASKED_NAME];
    struct namer namer = {.names = asked != NO_COLUMN ? asked : choose_names(survey, chosen),
                          .labels = NO_COLUMN,
                          .sides = NO_COLUMN};
    for (size_t index = 0; namer.names != NO_COLUMN && index < survey->count; index++) {
        const struct column *const column = &survey->columns[index];
        if (index == namer.names || columns_include(chosen, index))
            continue;
        if (namer.labels == NO_COLUMN && holds_unique_labels(survey, index))
            namer.labels = index;
        /* Papers often name both primers after the gene, with F and R in another column. */
        if (chosen->count == 1 && holds_sides(column) &&
            survey->columns[namer.names].distinct < column->sides)
            namer.sides = index;
    }
    return namer;
}

void namer_free(struct namer *namer)
{
    buffer_free(&namer->forward);
    buffer_free(&namer->name);
}

void namer_note_doubts(const struct namer *namer, const struct survey *survey,
                       struct loader *loader)
{
    if (namer->labels == NO_COLUMN || survey->asked[ASKED_NAME] != NO_COLUMN)
        return;
    const struct column *const names = &survey->columns[namer->names];
    if (names->distinct * (namer->sides != NO_COLUMN ? 2 : 1) < names->filled)
        loader_note(loader, DOUBT_REPEATED_NAMES,
                    "the names in column %zu repeat; for unique ones, add --name-column %zu",
                    namer->names + 1, namer->labels + 1);
}

/* Whether the name already ends in a side, as carp_F does, and so needs no suffix. */
static bool ends_in_side(struct span name)
{
    size_t start = name.length;
    while (start > 0 && ascii_is_letter(name.bytes[start - 1]))
        start--;
    return start > 0 && ascii_is_among(name.bytes[start - 1], "_- .") &&
           heading_side(ascii_rest(name, start)) != NULL;
}

static struct span with_suffix(struct namer *namer, struct span name, const char *suffix)
{
    namer->name.length = 0;
    buffer_append_span(&namer->name, name);
    if (suffix != NULL && name.length > 0)
        buffer_append_string(&namer->name, suffix);
    return buffer_span(&namer->name);
}

static struct span own_name(const struct namer *namer, const struct table *row)
{
    return heading_without_colon(table_cell(row, namer->names));
}

struct span namer_name_of_pair(struct namer *namer, const struct table *row, const char *suffix)
{
    const struct span own = own_name(namer, row);
    return with_suffix(namer, own.length > 0 ? own : table_cell(row, namer->labels), suffix);
}

struct span namer_name(struct namer *namer, const struct table *row, const char *suffix)
{
    const struct span own = own_name(namer, row);
    if (suffix == NULL && namer->sides != NO_COLUMN && !ends_in_side(own))
        suffix = heading_side(table_cell(row, namer->sides));
    const bool reverse = suffix != NULL && strcmp(suffix, "_R") == 0;
    struct span name = own;
    if (own.length == 0 && namer->labels != NO_COLUMN)
        name = table_cell(row, namer->labels);
    else if (suffix != NULL)
        /* A cell that was merged over a pair's two rows leaves the reverse primer's name blank, so
         * that primer takes the forward primer's name. */
        name = with_suffix(namer, own.length == 0 && reverse ? buffer_span(&namer->forward) : own,
                           suffix);
    namer->forward.length = 0;
    if (suffix != NULL && !reverse)
        buffer_append_span(&namer->forward, own);
    return name;
}
