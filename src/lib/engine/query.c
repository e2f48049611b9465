#include "engine/query.h"

#include <inttypes.h>

#include "base/memory.h"
#include "base/sizes.h"

/* The public part comes first, so that query_free can find the rest. */
struct owned_query {
    struct query query;
    struct needle *needles;
    uint32_t *indexes;
    struct needle_motif *motifs;
    struct letter_rule *rule;
    struct buffer letters; /* sized once, since needles point into it */
    uint8_t complements[256];
};

static bool wants_minus(const struct query *query)
{
    return query->rule->options.alphabet == ALPHABET_DNA && query->options.strands != STRANDS_PLUS;
}

static void add_needle(struct owned_query *owned, struct needle needle)
{
    needle.id = 2 * needle.pattern + needle.minus;
    if (needle.kind == PATTERN_MOTIF && owned->motifs == NULL)
        owned->query.motifs = owned->motifs =
            memory_zeroed(owned->query.patterns->count, 2 * sizeof *owned->motifs);
    if (needle.kind == PATTERN_MOTIF)
        needle_motif_init(&owned->motifs[needle.id],
                          pattern_letters(owned->query.patterns, needle.pattern), owned->rule,
                          needle.minus);
    owned->needles[owned->query.needle_count++] = needle;
}

/* Most patterns are folded already, and their needles borrow the set's letters. */
static void fold_letters(struct owned_query *owned, struct needle *needle)
{
    const struct letter_rule *rule = owned->rule;
    uint8_t *const folded = owned->letters.bytes + owned->letters.length;
    bool plain = true;
    for (size_t at = 0; at < needle->length; at++) {
        folded[at] = rule->fold[needle->letters[at]];
        plain &= rule->plain[folded[at]];
    }
    needle->plain = plain;
    if (memcmp(folded, needle->letters, needle->length) != 0) {
        needle->letters = folded;
        owned->letters.length += needle->length;
    }
}

static struct needle other_strand(struct owned_query *owned, const struct needle *plus)
{
    struct needle minus = needle_with_ends_swapped(plus);
    minus.minus = true;
    if (plus->kind != PATTERN_PLAIN)
        return minus;
    uint8_t *const letters = owned->letters.bytes + owned->letters.length;
    const uint8_t *const last = plus->letters + plus->length - 1;
    for (size_t at = 0, length = plus->length; at < length; at++)
        letters[at] = owned->complements[*(last - at)];
    owned->letters.length += plus->length;
    minus.letters = letters;
    return minus;
}

/* `text` is as motif_append writes it. */
static struct motif parse_motif(struct span text, const struct letter_rule *rule, bool minus)
{
    struct motif motif = {0};
    motif_parse(
        &motif, text, MOTIF_LIKE_REGEX,
        (struct motif_style){rule->options.alphabet == ALPHABET_PROTEIN, rule->options.no_iupac});
    if (minus)
        motif_turn(&motif);
    return motif;
}

static bool is_own_complement(const struct query *query, const struct needle *needle)
{
    const struct span text = pattern_letters(query->patterns, needle->pattern);
    struct motif plus = parse_motif(text, query->rule, false);
    struct motif minus = parse_motif(text, query->rule, true);
    const bool same = plus.count == minus.count && memcmp(plus.elements, minus.elements,
                                                          plus.count * sizeof *plus.elements) == 0;
    motif_free(&plus);
    motif_free(&minus);
    return same;
}

static bool is_palindrome(const struct query *query, const struct needle *plus,
                          const struct needle *minus)
{
    return plus->exact_head == minus->exact_head &&
           (plus->kind == PATTERN_MOTIF ? is_own_complement(query, plus)
                                        : memcmp(plus->letters, minus->letters, plus->length) == 0);
}

static void add_strands(struct owned_query *owned, struct needle plus)
{
    const struct match_options *options = &owned->query.options;
    if (options->strands != STRANDS_MINUS)
        add_needle(owned, plus);
    if (!wants_minus(&owned->query))
        return;
    struct needle minus = other_strand(owned, &plus);
    const bool same = options->strands == STRANDS_BOTH && !options->keep_palindromes &&
                      (plus.kind == PATTERN_REGEX || is_palindrome(&owned->query, &plus, &minus));
    /* A palindrome's two needles have the same hits, so one is enough, unless a window or an anchor
     * makes them search different places. A regex always needs both. */
    minus.twin = same && (window_is_set(options->window) || plus.at_head != plus.at_tail);
    if (!same || minus.twin || plus.kind == PATTERN_REGEX)
        add_needle(owned, minus);
}

static void protect_ends(const struct match_options *options, struct needle *needle)
{
    const bool whole = (uint64_t)options->exact_5p + options->exact_3p >= needle->length;
    needle->exact_head = whole ? needle->length : options->exact_5p;
    needle->exact_tail = whole ? needle->length : options->exact_3p;
}

static bool refuse_allowance(const struct query *query, const struct needle *needle,
                             struct fault *fault)
{
    return fault_set(fault,
                     "pattern %.*s: -%c %" PRIu32 " would pay for every one of its %" PRIu32
                     " letters, so it would match everywhere; allow fewer errors",
                     SPAN_SHOWN(pattern_name(query->patterns, needle->pattern)),
                     query->options.gaps ? 'e' : 'k', needle->allowance, needle->length);
}

static bool check_overhang(const struct query *query, const struct needle *needle,
                           struct fault *fault)
{
    const struct span name = pattern_name(query->patterns, needle->pattern);
    const uint32_t overhang = query->options.overhang;
    if (needle->kind == PATTERN_REGEX)
        return fault_set(fault,
                         "pattern %.*s is a regex, which cannot overhang; leave out --overhang, or "
                         "add -k 0 if it has only letters, brackets and repeats",
                         SPAN_SHOWN(name));
    return (uint64_t)overhang + query_most_errors(query, needle) < needle->length ||
           fault_set(
               fault,
               "pattern %.*s: --overhang %" PRIu32 " and the allowance of errors would pay for "
               "every one of its %" PRIu32 " letters, so it would match every record; allow less",
               SPAN_SHOWN(name), overhang, needle->length);
}

/* Sets the needle's length to that of the motif's shortest spelling, against which the caller
 * checks the allowance. `*longest` receives the length of the longest. */
static bool measure_motif(const struct query *query, struct needle *needle, uint32_t *longest,
                          struct fault *fault)
{
    struct motif motif =
        parse_motif((struct span){needle->letters, needle->length}, query->rule, false);
    needle->length = (uint32_t)motif.shortest;
    *longest = (uint32_t)motif.longest;
    motif_free(&motif);
    return !query->options.gaps || needle->length == *longest ||
           fault_set(fault,
                     "pattern %.*s: a repeat of varying length cannot go with -e, whose gaps would "
                     "vary it too; use -k, or one length",
                     SPAN_SHOWN(pattern_name(query->patterns, needle->pattern)));
}

static bool add_pattern(struct owned_query *owned, size_t index, struct fault *fault)
{
    struct query *query = &owned->query;
    const struct pattern *const pattern = &query->patterns->items[index];
    struct needle needle = {
        .letters = pattern_letters(query->patterns, index).bytes,
        .length = pattern->length,
        .pattern = (uint32_t)index,
        .kind = pattern->kind,
        .at_head = pattern->opens,
        .at_tail = pattern->closes,
    };
    uint32_t longest = needle.length;
    if (needle.kind == PATTERN_MOTIF && !measure_motif(query, &needle, &longest, fault))
        return false;
    if (needle.kind != PATTERN_REGEX) {
        const uint64_t given = query->options.allowance;
        const uint64_t allowance =
            query->options.allowance_is_percent ? given * needle.length / 100 : given;
        if (allowance > QUERY_MAX_COST)
            return fault_set(fault, "the allowance of errors is at most %d", QUERY_MAX_COST);
        needle.allowance = (uint32_t)allowance;
        if (query_most_errors(query, &needle) >= needle.length)
            return query->options.skip_short || refuse_allowance(query, &needle, fault);
    }
    if (query->options.overhang > 0 && !check_overhang(query, &needle, fault))
        return false;
    needle.length = longest;
    if (needle.kind != PATTERN_REGEX)
        protect_ends(&query->options, &needle);
    if (needle.kind == PATTERN_PLAIN)
        fold_letters(owned, &needle);
    add_strands(owned, needle);
    return true;
}

static void measure_needles(struct query *query)
{
    bool gaps = false;
    query->longest_hit = 0;
    query->has_regex = query->has_anchors = false;
    for (size_t index = 0; index < query->needle_count; index++) {
        const struct needle *needle = &query->needles[index];
        const size_t most_gaps = query_most_gaps(query, needle);
        gaps |= most_gaps > 0;
        query->has_regex |= needle->kind == PATTERN_REGEX;
        query->has_anchors |= needle->at_head || needle->at_tail;
        if (needle->kind != PATTERN_REGEX)
            query->longest_hit = size_max(query->longest_hit, needle->length + most_gaps);
    }
    query->options.gaps = gaps;
}

static void index_needles(struct owned_query *owned)
{
    struct query *const query = &owned->query;
    const size_t count = query->patterns->count;
    query->id_shift = query->needle_count == count;
    /* With as many needles as patterns, each has one, unless some pattern was too short to have
     * any. */
    if (query->needle_count == 2 * count || (query->id_shift == 1 && !query->options.skip_short))
        return;
    query->indexes = owned->indexes = memory_table(count, 2 * sizeof *owned->indexes);
    for (uint32_t index = 0; index < query->needle_count; index++)
        owned->indexes[query->needles[index].id] = index;
}

struct query *query_create(const struct pattern_set *patterns, struct letter_options letters,
                           struct match_options options, struct fault *fault)
{
    struct owned_query *owned = memory_zeroed(1, sizeof *owned);
    owned->rule = letter_rule_create(letters);
    owned->needles = memory_large(patterns->count, 2 * sizeof *owned->needles);
    buffer_reserve_huge(&owned->letters, 2 * patterns->storage.length);
    for (unsigned byte = 0; byte < 256; byte++)
        owned->complements[byte] = alphabet_complement((uint8_t)byte);
    owned->query = (struct query){
        .needles = owned->needles,
        .rule = owned->rule,
        .patterns = patterns,
        .options = options,
        .limits = {.row_bytes = 32 * MIB, .deferred = (size_t)1 << 18},
    };
    for (size_t index = 0; index < patterns->count; index++) {
        if (!add_pattern(owned, index, fault)) {
            query_free(&owned->query);
            return NULL;
        }
    }
    index_needles(owned);
    measure_needles(&owned->query);
    return &owned->query;
}

struct query *query_create_quick(const struct query *query, bool exact)
{
    struct owned_query *const owned = memory_zeroed(1, sizeof *owned);
    owned->query = *query;
    owned->query.needles = owned->needles =
        memory_large(query->needle_count, sizeof *owned->needles);
    owned->query.options.gaps = false;
    if (exact)
        owned->query.options.allowance = 0;
    for (size_t index = 0; index < query->needle_count; index++) {
        owned->needles[index] = query->needles[index];
        if (exact)
            owned->needles[index].allowance = 0;
    }
    measure_needles(&owned->query);
    return &owned->query;
}

struct query query_of_needles(const struct query *query, const struct needle *needles, size_t count)
{
    struct query copy = *query;
    copy.needles = needles;
    copy.needle_count = count;
    measure_needles(&copy);
    return copy;
}

void query_free(struct query *query)
{
    struct owned_query *owned = (struct owned_query *)query;
    if (owned == NULL)
        return;
    for (size_t id = 0; owned->motifs != NULL && id < 2 * query->patterns->count; id++)
        needle_motif_free(&owned->motifs[id]);
    memory_free(owned->motifs);
    memory_free(owned->needles);
    memory_free(owned->indexes);
    memory_free(owned->rule);
    buffer_free(&owned->letters);
    memory_free(owned);
}

static void fill_table(bool *table, uint32_t letters, const struct letter_rule *rule)
{
    for (; letters != 0; letters &= letters - 1) {
        const bool *const row =
            rule->matches[motif_letter(&(struct motif_element){.letters = letters & -letters})];
        for (size_t byte = 0; byte < 256; byte++)
            table[byte] |= row[byte];
    }
}

void needle_motif_init(struct needle_motif *motif, struct span text, const struct letter_rule *rule,
                       bool minus)
{
    const struct motif *const shape = &motif->motif;
    size_t classes = 0;
    *motif = (struct needle_motif){.motif = parse_motif(text, rule, minus)};
    for (size_t index = 0; index < shape->count; index++)
        classes += motif_letter(&shape->elements[index]) == '.';
    motif->tables = memory_zeroed(classes + 1, sizeof *motif->tables);
    motif->matches = memory_allocate(shape->count, sizeof *motif->matches);
    if (shape->shortest == shape->longest)
        motif->rows = memory_allocate(shape->longest, sizeof *motif->rows);
    for (size_t index = 0, at = 0; index < shape->count; index++) {
        const struct motif_element *const element = &shape->elements[index];
        const bool is_class = motif_letter(element) == '.';
        if (is_class)
            fill_table(motif->tables[--classes], element->letters, rule);
        motif->matches[index] =
            is_class ? motif->tables[classes] : rule->matches[motif_letter(element)];
        for (uint32_t copy = 0; motif->rows != NULL && copy < element->most; copy++)
            motif->rows[at++] = motif->matches[index];
    }
}

void needle_motif_free(struct needle_motif *motif)
{
    motif_free(&motif->motif);
    memory_free(motif->matches);
    memory_free(motif->rows);
    memory_free(motif->tables);
}
