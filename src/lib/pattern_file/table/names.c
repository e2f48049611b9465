/* Counts what the columns beside the sequences hold, and weighs their claims to name the rows. */
#include "pattern_file/table/names.h"

#include "base/ascii.h"
#include "base/memory.h"

enum {
    FIRST_ROWS = 200, /* in most long tables, these settle the choice */
};

/* All zeros for a column that can neither name rows nor give their sides. */
struct labels {
    size_t filled;
    size_t distinct;
    size_t words; /* cells that are not numbers or measures */
    size_t kinds; /* cells such as "barcode", F and Reverse */
    size_t sides; /* cells such as F and Reverse, if all cells are; else 0 */
};

/* What the choice of names rests on. */
struct evidence {
    const struct survey *survey;
    const struct sequence_columns *chosen;
    struct labels *labels; /* by column */
    size_t rows;           /* counted so far, of those that have a sequence */
};

/* Counts one column. Cells are told apart by their 64-bit hashes. */
struct counter {
    size_t column;
    uint64_t *hashes; /* an open table, in which 0 is free; NULL for a column of sides alone */
    size_t mask;
    size_t room;      /* free slots left, less the one that ends a search */
    uint64_t waiting; /* a hash whose slot is still on its way into the cache, or 0 */
    struct span last_cell;
    struct labels last; /* the counts of that cell alone */
};

/* Whether the column's heading allows it to hold names. A heading of ROLE_OTHER, such as "Plate",
 * rules a column out unless it also has a word for an oligo, as "Adapters on plate 1" does. */
static bool labels_may_be_names(const struct column *column)
{
    return column->role == ROLE_NONE || column->role >= ROLE_LABEL ||
           (column->role == ROLE_OTHER && column->of_subject);
}

/* Bare numbers name rows only under a heading for names, as row numbers, or as BED's names. */
static bool is_contender(const struct survey *survey, size_t index)
{
    const struct column *const column = &survey->columns[index];
    return index == survey->asked[ASKED_NAME] ||
           (labels_may_be_names(column) &&
            (column->cells.numbers < column->cells.filled || column->role >= ROLE_LABEL ||
             index == 0 || index == SURVEY_BED_NAME));
}

/* Up to eight bytes from `at` on. Loads overlap where fewer are left, so as not to pass the end. */
static uint64_t word_within(struct span cell, size_t at)
{
    const size_t length = cell.length;
    if (length >= sizeof(uint64_t))
        return word_load(cell.bytes + size_min(at, length - sizeof(uint64_t)));
    if (length >= sizeof(uint32_t))
        return (uint64_t)word_load_part(cell.bytes, 4) << 32 |
               word_load_part(cell.bytes + length - 4, 4);
    return (uint64_t)(cell.bytes[0] << 16 | cell.bytes[length / 2] << 8 | cell.bytes[length - 1]);
}

static uint64_t hash_of(struct span cell)
{
    const uint64_t multiplier = 0x9e3779b97f4a7c15U;
    uint64_t hash = cell.length * multiplier;
    for (size_t at = 0; at < cell.length; at += sizeof hash) {
        hash = (hash ^ word_within(cell, at)) * multiplier;
        hash = (hash ^ hash >> 32) * multiplier;
        hash ^= hash >> 32;
    }
    return hash == 0 ? 1 : hash;
}

/* Adds the hash that waits, and makes `next` wait in its place. */
static void add_hash(struct counter *counter, uint64_t next, struct labels *labels)
{
    const uint64_t hash = counter->waiting;
    counter->waiting = next;
    __builtin_prefetch(&counter->hashes[next & counter->mask]);
    size_t slot = hash & counter->mask;
    while (hash != 0 && counter->hashes[slot] != 0 && counter->hashes[slot] != hash)
        slot = (slot + 1) & counter->mask;
    if (hash != 0 && counter->hashes[slot] == 0 && counter->room > 0) {
        counter->hashes[slot] = hash;
        counter->room--;
        labels->distinct++;
    }
}

/* The counts of one cell. A name such as gene1 is told at once, since no side, kind, term or unit
 * has a digit. */
static struct labels classify(struct span cell)
{
    if (ascii_is_letter(cell.bytes[0]) && ascii_is_digit(cell.bytes[cell.length - 1]))
        return (struct labels){.words = 1};
    const bool side = heading_side(cell) != NULL;
    return (struct labels){
        .words = !cell_is_measure(cell), .kinds = side || heading_is_kind(cell), .sides = side};
}

/* Returns false if the column needs no more counting. */
static bool count_cell(struct counter *counter, const struct table *row, struct labels *labels)
{
    const struct span cell = table_cell(row, counter->column);
    if (cell.length == 0 || (cell.length == 1 && cell.bytes[0] == '-'))
        return true;
    if (!cell_repeats(cell, counter->last_cell)) {
        counter->last = classify(cell);
        counter->last_cell = table_lasting_cell(row, cell);
        if (counter->hashes != NULL)
            add_hash(counter, hash_of(cell), labels);
    }
    const bool only_sides = labels->sides == labels->filled && counter->last.sides > 0;
    labels->sides = only_sides ? labels->sides + 1 : 0;
    labels->filled++;
    labels->words += counter->last.words;
    labels->kinds += counter->last.kinds;
    return only_sides || counter->hashes != NULL;
}

static bool is_counted(const struct evidence *evidence, size_t index)
{
    return !columns_include(evidence->chosen, index) &&
           evidence->survey->columns[index].cells.filled > 0;
}

static size_t start_counters(const struct evidence *evidence, size_t most, struct counter *counters)
{
    const struct survey *const survey = evidence->survey;
    size_t count = 0;
    for (size_t index = 0; index < survey->count; index++) {
        const size_t filled = size_min(survey->columns[index].cells.filled, most);
        if (!is_counted(evidence, index))
            continue;
        struct counter *const counter = &counters[count++];
        *counter = (struct counter){.column = index, .mask = 1};
        if (!is_contender(survey, index))
            continue;
        while (counter->mask < filled + filled / 2)
            counter->mask = counter->mask * 2 + 1;
        counter->room = counter->mask;
        counter->hashes = memory_table(counter->mask + 1, sizeof *counter->hashes);
    }
    return count;
}

/* Replaces the counts with those of at most `most` rows. */
static void count_labels(struct evidence *evidence, const struct sheet *original, size_t most)
{
    const struct survey *const survey = evidence->survey;
    struct sheet sheet = sheet_reopen(original);
    struct labels *const labels = memset(evidence->labels, 0, survey->count * sizeof *labels);
    struct counter *const counters = memory_allocate(survey->count, sizeof *counters);
    size_t count = start_counters(evidence, most, counters);
    for (evidence->rows = 0;
         count > 0 && evidence->rows < most && columns_next_data(survey, evidence->chosen, &sheet);
         evidence->rows++) {
        for (size_t index = count; index-- > 0;) {
            if (!count_cell(&counters[index], &sheet.table, &labels[counters[index].column]))
                counters[index] = counters[--count];
        }
    }
    for (size_t index = 0; index < count; index++) {
        if (counters[index].hashes != NULL)
            add_hash(&counters[index], 0, &labels[counters[index].column]);
        memory_free(counters[index].hashes);
    }
    memory_free(counters);
    sheet_close(&sheet);
}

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

/* `labels` are the column's counts, or some that it might come to have. */
static size_t claim_of(const struct evidence *evidence, size_t index, const struct labels *labels)
{
    const struct survey *const survey = evidence->survey;
    const struct column *const column = &survey->columns[index];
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
    if (evidence->survey->asked[ASKED_NAME] != NO_COLUMN)
        return evidence->survey->asked[ASKED_NAME];
    size_t best = NO_COLUMN;
    size_t best_claim = CLAIM_NONE;
    for (size_t index = 0; index < evidence->survey->count; index++) {
        const size_t claim = claim_of(evidence, index, &evidence->labels[index]);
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

/* Whether no further row could change the names' column, or give it a helper other than a spare:
 * its claim can neither rise nor fall, and no other column can come to match that claim, or to hold
 * unique labels or sides alone. */
static bool is_settled(const struct evidence *evidence, size_t names)
{
    static const struct labels at_best = {.filled = 2, .distinct = 2, .words = 2};
    const struct survey *const survey = evidence->survey;
    if (names == NO_COLUMN || survey->columns[names].role == ROLE_OTHER)
        return false;
    const bool asked = names == survey->asked[ASKED_NAME];
    const size_t claim = claim_of(evidence, names, &evidence->labels[names]);
    bool settled = asked || (evidence->labels[names].distinct > 1 &&
                             claim == claim_of(evidence, names, &at_best));
    for (size_t index = 0; settled && index < survey->count; index++) {
        const struct labels *const rival = &evidence->labels[index];
        if (index != names && is_counted(evidence, index))
            settled = rival->filled > 0 && rival->sides == 0 &&
                      !holds_unique_labels(evidence, index) &&
                      (asked || !is_contender(survey, index) ||
                       claim_of(evidence, index, &at_best) < claim);
    }
    return settled;
}

/* Chooses from the first `most` rows if they settle the choice, and else from all. */
static void choose(struct namer *namer, const struct sheet *sheet, size_t most)
{
    struct evidence evidence = {
        .survey = namer->survey,
        .chosen = namer->chosen,
        .labels = memory_allocate(namer->survey->count, sizeof(struct labels)),
    };
    count_labels(&evidence, sheet, most);
    if (evidence.rows == most && !is_settled(&evidence, choose_names(&evidence)))
        count_labels(&evidence, sheet, most = SIZE_MAX);
    namer->knows_spare = evidence.rows < most;
    namer->names = choose_names(&evidence);
    namer->labels = namer->spare = namer->sides = NO_COLUMN;
    if (namer->names != NO_COLUMN)
        choose_helpers(&evidence, namer);
    memory_free(evidence.labels);
}

struct namer namer_create(const struct survey *survey, const struct sequence_columns *chosen,
                          const struct sheet *sheet, struct loader *loader)
{
    struct namer namer = {.survey = survey, .chosen = chosen};
    choose(&namer, sheet, FIRST_ROWS);
    if (namer.repeats && namer.labels != NO_COLUMN && survey->asked[ASKED_NAME] == NO_COLUMN)
        loader_note(loader, DOUBT_REPEATED_NAMES,
                    "the names in column %zu repeat; for unique ones, add --name-column %zu",
                    namer.names + 1, namer.labels + 1);
    return namer;
}

void namer_free(struct namer *namer)
{
    buffer_free(&namer->forward);
    buffer_free(&namer->name);
}

void namer_note_blank(struct namer *namer, const struct sheet *sheet, struct loader *loader)
{
    if (loader->request->syntax.name_column != NULL)
        return;
    if (!namer->knows_spare)
        choose(namer, sheet, SIZE_MAX);
    if (table_cell(&sheet->table, namer->spare).length > 0)
        loader_note(loader, DOUBT_BLANK_NAMES,
                    "a pattern with a blank in column %zu is named by its letters; for other "
                    "names, add --name-column %zu",
                    namer->names + 1, namer->spare + 1);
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
