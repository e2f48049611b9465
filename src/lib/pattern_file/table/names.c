#include "pattern_file/table/names.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "pattern_file/table/labels.h"

/* What the choice of names rests on. */
struct evidence {
    const struct survey *survey;
    const struct sequence_columns *chosen;
    const struct labels *labels; /* by column */
    size_t rows;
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

/* Whether the column has words of the kind that names are. */
static bool holds_labels(const struct evidence *evidence, size_t index)
{
    const struct labels *const labels = &evidence->labels[index];
    return labels_may_be_names(&evidence->survey->columns[index]) && labels->distinct > 0 &&
           labels->words == labels->filled && labels->kinds == 0 &&
           !columns_has_bases(evidence->survey, index);
}

static bool holds_unique_labels(const struct evidence *evidence, size_t index)
{
    return holds_labels(evidence, index) && evidence->labels[index].distinct == evidence->rows;
}

/* Beside barcodes, a heading such as "body site" or "DNA" tells of the sample and names no oligo.
 */
static bool describes_samples(const struct evidence *evidence, size_t index)
{
    const struct survey *const survey = evidence->survey;
    return survey->columns[index].role == ROLE_SUBJECT &&
           survey->columns[evidence->chosen->indexes[0]].kinds == KIND_BARCODE &&
           heading_may_describe_sample(table_cell(&survey->heading, index));
}

static size_t claim_of(const struct evidence *evidence, size_t index)
{
    const struct survey *const survey = evidence->survey;
    const struct column *const column = &survey->columns[index];
    const struct labels *const labels = &evidence->labels[index];
    const size_t sequences = evidence->chosen->indexes[0];
    if (labels->distinct == 0 || !labels_may_be_names(column) ||
        (columns_is_candidate(survey, index) &&
         (column->role < ROLE_LABEL || survey_mean_letters(column) >= CELL_SHORTEST_PRIMER)))
        return CLAIM_NONE;
    if (column->role == ROLE_OTHER)
        return holds_unique_labels(evidence, index) ? CLAIM_TEXT_AFTER : CLAIM_NONE;
    if (labels->kinds == labels->filled ||
        (column->role < ROLE_ID && column->role != ROLE_LABEL && columns_has_bases(survey, index)))
        return CLAIM_KIND;
    if (describes_samples(evidence, index))
        return CLAIM_HEADING;
    if (column->role >= ROLE_LABEL)
        return CLAIM_HEADING + (size_t)column->role;
    if (index == SURVEY_BED_NAME && sequences > SURVEY_BED_NAME && survey_is_bed(survey))
        return CLAIM_BED_NAME;
    if (labels->words == 0)
        return index == 0 ? CLAIM_ROW_NUMBER : CLAIM_NONE;
    if (index < sequences)
        return CLAIM_TEXT_BEFORE;
    /* Text that is the same after every sequence is a remark, such as a supplier. */
    return labels->distinct == 1 && labels->filled > 1 ? CLAIM_NONE : CLAIM_TEXT_AFTER;
}

/* Picks the column with the strongest claim. If claims that rest on no heading are tied, the column
 * with more distinct cells wins. */
static size_t choose_names(const struct evidence *evidence)
{
    size_t best = NO_COLUMN;
    size_t best_claim = CLAIM_NONE;
    for (size_t index = 0; index < evidence->survey->count; index++) {
        const size_t claim = claim_of(evidence, index);
        const bool ties = claim == best_claim && claim > CLAIM_NONE && claim < CLAIM_HEADING;
        if (claim > best_claim ||
            (ties && evidence->labels[index].distinct > evidence->labels[best].distinct)) {
            best = index;
            best_claim = claim;
        }
    }
    return best;
}

/* Finds the columns that complete the names or stand in for them. */
static void choose_helpers(const struct evidence *evidence, struct namer *namer)
{
    const struct labels *const labels = evidence->labels;
    const struct labels *const names = &labels[namer->names];
    size_t most_distinct = names->distinct;
    for (size_t index = 0; index < evidence->survey->count; index++) {
        if (index == namer->names)
            continue;
        if (namer->labels == NO_COLUMN && holds_unique_labels(evidence, index))
            namer->labels = index;
        if (holds_labels(evidence, index) && labels[index].distinct > most_distinct) {
            namer->spare = index;
            most_distinct = labels[index].distinct;
        }
        /* Papers often name both primers after the gene, with F and R in another column. */
        if (evidence->chosen->count == 1 && names->distinct < labels[index].sides)
            namer->sides = index;
    }
    namer->repeats = names->distinct * (namer->sides != NO_COLUMN ? 2 : 1) < names->filled;
}

struct namer namer_create(const struct survey *survey, const struct sequence_columns *chosen,
                          struct sheet *sheet)
{
    struct evidence evidence = {.survey = survey, .chosen = chosen};
    struct labels *const labels = labels_count(survey, chosen, sheet, &evidence.rows);
    evidence.labels = labels;
    const size_t asked = survey->asked[ASKED_NAME];
    struct namer namer = {.names = asked != NO_COLUMN ? asked : choose_names(&evidence),
                          .labels = NO_COLUMN,
                          .spare = NO_COLUMN,
                          .sides = NO_COLUMN};
    if (namer.names != NO_COLUMN)
        choose_helpers(&evidence, &namer);
    memory_free(labels);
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
    if (namer->repeats && namer->labels != NO_COLUMN && survey->asked[ASKED_NAME] == NO_COLUMN)
        loader_note(loader, DOUBT_REPEATED_NAMES,
                    "the names in column %zu repeat; for unique ones, add --name-column %zu",
                    namer->names + 1, namer->labels + 1);
}

void namer_note_blank(const struct namer *namer, const struct table *row, struct loader *loader)
{
    if (table_cell(row, namer->spare).length > 0 && loader->request->syntax.name_column == NULL)
        loader_note(loader, DOUBT_BLANK_NAMES,
                    "a pattern with a blank in column %zu is named by its letters; for other "
                    "names, add --name-column %zu",
                    namer->names + 1, namer->spare + 1);
}

void namer_skip_row(struct namer *namer)
{
    namer->forward.length = 0;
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
