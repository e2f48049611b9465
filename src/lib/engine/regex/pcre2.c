/* The PCRE2 engine. A regex runs on the records and, for its - needle, on their reverse complement.
 * An exact literal needle is spelt as a regex, whose matches may overlap. */

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/engine.h"
#include "engine/regex/pcre2_walk.h"

enum {
    /* PCRE2 limits an expression's size, so a literal's letters past this many are compared
     * directly. */
    LONGEST_SPELLING = 200,
};

struct state {
    const struct query *query;
    const struct simd_kernels *kernels;
    size_t context;                 /* the most that any regex needs beyond a cut */
    struct expression *expressions; /* by needle; a regex's second needle uses its first's */
    bool has_regex[2];              /* on the + and on the - strand */
};

struct scratch {
    struct regex_matcher matcher;
    struct regex_candidates candidates;
    struct buffer subject;
    struct hit_list found; /* with needles by index, not by id */
    struct hit_list spare;
};

static const char *refusal(const struct query *query)
{
    for (size_t index = 0; index < query->needle_count; index++) {
        if (query->needles[index].allowance > 0)
            return "it allows no mismatches or edits";
    }
    return NULL;
}

static bool is_second_strand(const struct query *query, size_t index)
{
    return index > 0 && query->needles[index].kind == PATTERN_REGEX &&
           query->needles[index - 1].pattern == query->needles[index].pattern;
}

static void spell(const struct letter_rule *rule, const struct needle *needle,
                  struct buffer *source)
{
    for (size_t at = 0; at < size_min(needle->length, LONGEST_SPELLING); at++) {
        if (memchr(rule->matches[needle->letters[at]], true, 256) == NULL) {
            buffer_append_string(source, "(?!)"); /* PCRE2 has no empty class */
            continue;
        }
        buffer_append_byte(source, '[');
        for (unsigned byte = 0; byte < 256; byte++) {
            if (rule->matches[needle->letters[at]][byte])
                buffer_append_format(source, "\\x%02x", byte);
        }
        buffer_append_byte(source, ']');
    }
}

static void free_state(void *opaque)
{
    struct state *const state = opaque;
    for (size_t index = 0; index < state->query->needle_count; index++)
        expression_free(&state->expressions[index]);
    memory_free(state->expressions);
    memory_free(state);
}

static bool compile_needle(struct state *state, size_t index, struct fault *fault)
{
    const struct needle *const needle = &state->query->needles[index];
    state->has_regex[needle->minus] |= needle->kind == PATTERN_REGEX;
    if (is_second_strand(state->query, index))
        return true;
    struct buffer source = {0};
    if (needle->kind == PATTERN_REGEX)
        buffer_append(&source, needle->letters, needle->length);
    else
        spell(state->query->rule, needle, &source);
    const bool compiled = expression_compile(&state->expressions[index], buffer_span(&source),
                                             state->query, needle, fault);
    buffer_free(&source);
    if (needle->kind == PATTERN_REGEX)
        state->context = size_max(state->context, state->expressions[index].context);
    return compiled;
}

static void *compile(const struct query *query, const struct simd_kernels *kernels,
                     struct fault *fault)
{
    struct state *const state = memory_zeroed(1, sizeof *state);
    state->kernels = kernels;
    state->query = query;
    state->expressions = memory_zeroed(query->needle_count, sizeof *state->expressions);
    for (size_t index = 0; index < query->needle_count; index++) {
        if (!compile_needle(state, index, fault)) {
            free_state(state);
            return NULL;
        }
    }
    return state;
}

static void *create_scratch(const void *state)
{
    (void)state;
    struct scratch *const scratch = memory_zeroed(1, sizeof *scratch);
    regex_matcher_init(&scratch->matcher);
    return scratch;
}

static void free_scratch(void *opaque)
{
    struct scratch *const scratch = opaque;
    regex_matcher_free(&scratch->matcher);
    starts_free(&scratch->candidates.starts);
    buffer_free(&scratch->subject);
    hit_list_free(&scratch->found);
    hit_list_free(&scratch->spare);
    memory_free(scratch);
}

static void reverse_complement(const struct simd_kernels *kernels, struct span letters,
                               uint8_t *target)
{
    for (size_t left = letters.length; left > 0;) {
        left -= kernels->reverse_bases(letters.bytes, left, target + letters.length - left);
        const size_t odd = size_min(left, SIMD_BLOCK);
        alphabet_reverse_complement(letters.bytes + left - odd, odd,
                                    target + letters.length - left);
        left -= odd;
    }
}

/* Returns the letters as PCRE2 must see them, `copies` times over. Dna is put in capitals with T
 * for U, and is reverse-complemented for the - strand. */
static struct span prepare_subject(const struct state *state, struct span letters, bool minus,
                                   size_t copies, struct buffer *room)
{
    const bool dna = state->query->rule->options.alphabet == ALPHABET_DNA;
    if (!dna && copies == 1)
        return letters;
    uint8_t *const target = buffer_reserve(room, letters.length * copies);
    if (minus) {
        reverse_complement(state->kernels, letters, target);
    } else if (dna) {
        state->kernels->fold_bases(letters.bytes, letters.length, target);
    } else {
        memcpy(target, letters.bytes, letters.length);
    }
    for (size_t copy = 1; copy < copies; copy++)
        memcpy(target + copy * letters.length, target, letters.length);
    return (struct span){target, letters.length * copies};
}

/* Turns offsets in the reverse complement of `length` letters into forward ones. Only on a circle
 * does a hit end past the length. */
static void mirror(struct hit_list *hits, size_t first, size_t length)
{
    for (struct hit *hit = hits->items + first; hit < hits->items + hits->count; hit++) {
        const size_t size = hit->end - hit->start;
        hit->start = (hit->end > length ? 2 * length : length) - hit->end;
        hit->end = hit->start + size;
    }
}

/* One strand of the letters that a scan covers, with their context. */
struct strand {
    struct span letters;
    bool minus;
    bool circle;
    struct span subject; /* made when it is first needed */
};

static struct span subject_of(const struct state *state, struct scratch *scratch,
                              struct strand *strand)
{
    if (strand->subject.bytes == NULL)
        strand->subject = prepare_subject(state, strand->letters, strand->minus,
                                          strand->circle ? 3 : 1, &scratch->subject);
    return strand->subject;
}

/* Finds the expression's candidates in the loaded letters. Returns false if it can match nowhere.
 */
static bool find_candidates(struct scratch *scratch, const struct expression *expression,
                            bool minus)
{
    const bool filtered = expression->prefilter != NULL;
    scratch->matcher.candidates = filtered ? &scratch->candidates : NULL;
    return !filtered || prefilter_mark(&scratch->candidates, expression->prefilter, minus);
}

/* Runs every regex needle of one strand. The caller sets all of `walk` but its expression and
 * needle. */
static bool scan_strand(const struct state *state, struct scratch *scratch, struct regex_walk walk,
                        struct strand strand, struct fault *fault)
{
    const struct query *const query = state->query;
    const size_t first = scratch->found.count;
    if (!state->has_regex[strand.minus])
        return true;
    /* The - strand of a circle is marked on its reverse complement, as if it were the + strand. */
    if (strand.circle)
        starts_load(&scratch->candidates.starts, state->kernels,
                    subject_of(state, scratch, &strand));
    for (size_t index = 0; index < query->needle_count; index++) {
        walk.expression = &state->expressions[index - is_second_strand(query, index)];
        if (strand.circle && walk.expression->on_circle != NULL)
            walk.expression = walk.expression->on_circle;
        walk.needle = (uint32_t)index;
        if (query->needles[index].kind != PATTERN_REGEX ||
            query->needles[index].minus != strand.minus ||
            !find_candidates(scratch, walk.expression, strand.minus && !strand.circle))
            continue;
        const struct span subject = subject_of(state, scratch, &strand);
        scratch->candidates.origin = subject.bytes;
        if (!(strand.circle ? regex_walk_circle : regex_walk_records)(&walk, subject))
            return regex_matcher_fault(walk.matcher, walk.expression, fault);
    }
    if (strand.minus && scratch->found.count > first)
        mirror(&scratch->found, first, strand.letters.length);
    return true;
}

/* Where the range starts or ends within a record, it is widened by the regexes' context. */
static struct span letters_to_search(const struct state *state, const struct scan *scan)
{
    if (scan->period > 0)
        return (struct span){scan->text + scan->origin, scan->period};
    size_t first = scan->from;
    size_t end = scan->to - (scan->text[scan->to - 1] == '\n');
    while (first > size_sub_or_zero(scan->from, state->context) && scan->text[first - 1] != '\n')
        first--;
    while (end < size_min(scan->length, scan->to + state->context) && scan->text[end] != '\n')
        end++;
    return (struct span){scan->text + first, end - first};
}

static bool scan_strands(const struct state *state, struct scratch *scratch,
                         const struct scan *scan, struct span letters, struct fault *fault)
{
    const size_t base = (size_t)(letters.bytes - scan->text);
    const size_t from = scan->from - base;
    const size_t to = size_min(scan->to - base, letters.length);
    const bool circle = scan->period > 0;
    const struct regex_walk plus = {.matcher = &scratch->matcher,
                                    .hits = &scratch->found,
                                    .lines = scan->lines,
                                    .overlap = state->query->options.overlap,
                                    .first_only = scan->first_hit_only,
                                    .from = from,
                                    .to = to};
    struct regex_walk minus = plus;
    minus.first_only = false;
    minus.from = letters.length - to;
    minus.to = letters.length - from;
    starts_load(&scratch->candidates.starts, state->kernels, letters);
    hit_list_clear(&scratch->found);
    return scan_strand(state, scratch, plus, (struct strand){letters, false, .circle = circle},
                       fault) &&
           scan_strand(state, scratch, minus, (struct strand){letters, true, .circle = circle},
                       fault);
}

/* Whether a hit on the - strand repeats the same regex's hit on the + strand. The list must be
 * sorted, which puts that hit just before this one. */
static bool repeats_previous(const struct query *query, const struct hit *hit)
{
    return is_second_strand(query, hit->id) && hit[-1].id + 1 == hit->id &&
           hit[-1].start == hit->start && hit[-1].end == hit->end;
}

static bool scan_regexes(const struct state *state, struct scratch *scratch,
                         const struct scan *scan, struct hit_list *hits, struct fault *fault)
{
    const struct span letters = letters_to_search(state, scan);
    const size_t base = (size_t)(letters.bytes - scan->text);
    if (!scan_strands(state, scratch, scan, letters, fault))
        return false;
    if (state->has_regex[false] && state->has_regex[true])
        hit_list_sort(&scratch->found, &scratch->spare);
    for (size_t index = 0; index < scratch->found.count; index++) {
        const struct hit *const hit = &scratch->found.items[index];
        const size_t start = base + hit->start;
        if (start >= scan->from && start < scan->to &&
            (index == 0 || !repeats_previous(state->query, hit)))
            hit_list_add(hits,
                         hit_of(start, base + hit->end, state->query->needles[hit->id].id, 0));
    }
    return true;
}

static bool rest_matches(const struct letter_rule *rule, const struct needle *needle,
                         const uint8_t *window)
{
    for (size_t at = LONGEST_SPELLING; at < needle->length; at++) {
        if (!rule->matches[needle->letters[at]][window[at]])
            return false;
    }
    return true;
}

static bool scan_literal(const struct state *state, size_t index, struct scratch *scratch,
                         const struct scan *scan, struct hit_list *hits, struct fault *fault)
{
    const struct needle *const needle = &state->query->needles[index];
    const struct expression *const expression = &state->expressions[index];
    struct regex_matcher *const matcher = &scratch->matcher;
    const struct span subject = {scan->text + scan->from,
                                 size_min(scan->length, scan->to + needle->length - 1) -
                                     scan->from};
    starts_load(&scratch->candidates.starts, state->kernels, subject);
    scratch->candidates.origin = subject.bytes;
    if ((scan->period > 0 && needle->length > scan->period) ||
        !find_candidates(scratch, expression, false))
        return true;
    for (size_t from = 0; !hits->overflowed; from = matcher->start + 1) {
        const enum match_result result = regex_matcher_find(matcher, expression, subject, from, 0);
        if (result == MATCH_FAILED)
            return regex_matcher_fault(matcher, expression, fault);
        if (result == MATCH_NONE || matcher->start + needle->length > subject.length)
            break;
        const size_t start = scan->from + matcher->start;
        if (rest_matches(state->query->rule, needle, scan->text + start))
            hit_list_add(hits, hit_of(start, start + needle->length, needle->id, 0));
    }
    return true;
}

static bool scan_text(const void *opaque_state, void *opaque_scratch, const struct scan *scan,
                      struct hit_list *hits, struct fault *fault)
{
    const struct state *const state = opaque_state;
    struct scratch *const scratch = opaque_scratch;
    if (scan->from >= scan->to)
        return true;
    for (size_t index = 0; index < state->query->needle_count; index++) {
        if (state->query->needles[index].kind != PATTERN_REGEX &&
            !scan_literal(state, index, scratch, scan, hits, fault))
            return false;
    }
    return !state->query->has_regex || scan_regexes(state, scratch, scan, hits, fault);
}

const struct engine engine_pcre2 = {
    .name = "pcre2",
    .refusal = refusal,
    .compile = compile,
    .free_state = free_state,
    .create_scratch = create_scratch,
    .free_scratch = free_scratch,
    .scan = scan_text,
};
