/* The PCRE2 engine. A regex runs on the records and, for its - needle, on their reverse complement.
 * An exact literal needle is spelt as a regex, whose matches may overlap. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/engine.h"
#include "engine/regex/pcre2_walk.h"

enum {
    LONGEST_SPELLING = 200, /* PCRE2 bounds an expression's size, so further letters are compared */
};

struct state {
    const struct query *query;
    struct expression *expressions; /* by needle; a regex's second needle uses its first's */
    bool has_regex[2];              /* on the + and on the - strand */
};

struct scratch {
    struct matcher matcher;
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
    return index > 0 && query->needles[index].regex &&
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
    free(state->expressions);
    free(state);
}

static bool compile_needle(struct state *state, size_t index, struct fault *fault)
{
    const struct needle *const needle = &state->query->needles[index];
    state->has_regex[needle->minus] |= needle->regex;
    if (is_second_strand(state->query, index))
        return true;
    struct buffer source = {0};
    if (needle->regex)
        buffer_append(&source, needle->letters, needle->length);
    else
        spell(state->query->rule, needle, &source);
    const bool compiled = expression_compile(&state->expressions[index], buffer_span(&source),
                                             state->query, needle, fault);
    buffer_free(&source);
    return compiled;
}

static void *compile(const struct query *query, const struct simd_kernels *kernels,
                     struct fault *fault)
{
    (void)kernels;
    struct state *const state = memory_zeroed(1, sizeof *state);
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
    matcher_init(&scratch->matcher);
    return scratch;
}

static void free_scratch(void *opaque)
{
    struct scratch *const scratch = opaque;
    matcher_free(&scratch->matcher);
    buffer_free(&scratch->subject);
    hit_list_free(&scratch->found);
    hit_list_free(&scratch->spare);
    free(scratch);
}

typedef uint8_t block __attribute__((vector_size(16)));

/* To capitals, and U to T. Both sides are padded, so the last block may run over. */
static void fold_bases(struct span letters, uint8_t *target)
{
    for (size_t at = 0; at < letters.length; at += sizeof(block)) {
        block bytes;
        memcpy(&bytes, letters.bytes + at, sizeof bytes);
        bytes -= (block)(bytes - 'a' <= 'z' - 'a') & ('a' - 'A');
        bytes -= (block)(bytes == 'U') & ('U' - 'T');
        memcpy(target + at, &bytes, sizeof bytes);
    }
}

/* A block of A, C, G and T needs no table. */
static void reverse_complement(struct span letters, uint8_t *target)
{
    typedef uint64_t halves __attribute__((vector_size(sizeof(block))));
    const uint8_t *end = letters.bytes + letters.length;
    for (; end - letters.bytes >= (ptrdiff_t)sizeof(block); target += sizeof(block)) {
        end -= sizeof(block);
        const halves reversed = {__builtin_bswap64(word_load(end + sizeof(uint64_t))),
                                 __builtin_bswap64(word_load(end))};
        const block bytes = (block)reversed & (uint8_t) ~('a' - 'A');
        const block weak = (block)((bytes == 'A') | (bytes == 'T'));
        const block strong = (block)((bytes == 'C') | (bytes == 'G'));
        const block paired = bytes ^ (weak & ('A' ^ 'T')) ^ (strong & ('C' ^ 'G'));
        const halves plain = (halves)(weak | strong);
        if ((plain[0] & plain[1]) == UINT64_MAX)
            memcpy(target, &paired, sizeof paired);
        else
            alphabet_reverse_complement(end, sizeof(block), target);
    }
    alphabet_reverse_complement(letters.bytes, (size_t)(end - letters.bytes), target);
}

/* The letters as a regex must see them, `copies` times over. */
static struct span prepare_subject(const struct state *state, struct span letters, bool minus,
                                   size_t copies, struct buffer *room)
{
    const bool dna = state->query->rule->options.alphabet == ALPHABET_DNA;
    if (!dna && copies == 1)
        return letters;
    uint8_t *const target = buffer_reserve(room, letters.length * copies);
    if (minus) {
        reverse_complement(letters, target);
    } else if (dna) {
        fold_bases(letters, target);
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

static bool scan_strand(const struct state *state, struct scratch *scratch, const struct scan *scan,
                        struct span letters, bool minus, struct fault *fault)
{
    const struct query *const query = state->query;
    const bool circle = scan->period > 0;
    const size_t first = scratch->found.count;
    if (!state->has_regex[minus])
        return true;
    const struct span subject =
        prepare_subject(state, letters, minus, circle ? 3 : 1, &scratch->subject);
    for (size_t index = 0; index < query->needle_count; index++) {
        if (!query->needles[index].regex || query->needles[index].minus != minus)
            continue;
        const struct regex_walk walk = {
            .expression = &state->expressions[index - is_second_strand(query, index)],
            .matcher = &scratch->matcher,
            .hits = &scratch->found,
            .needle = (uint32_t)index,
            .lines = scan->lines,
            .first_only = scan->first_hit_only && !minus,
        };
        if (!(circle ? regex_walk_circle(&walk, subject) : regex_walk_records(&walk, subject)))
            return matcher_fault(walk.matcher, walk.expression, fault);
    }
    if (minus && scratch->found.count > first)
        mirror(&scratch->found, first, letters.length);
    return true;
}

/* In sorted hits, one that both strands have lies right after its + twin. */
static bool repeats_previous(const struct query *query, const struct hit *hit)
{
    return is_second_strand(query, hit->needle) && hit[-1].needle + 1 == hit->needle &&
           hit[-1].start == hit->start && hit[-1].end == hit->end;
}

static bool scan_regexes(const struct state *state, struct scratch *scratch,
                         const struct scan *scan, struct hit_list *hits, struct fault *fault)
{
    const size_t base = scan->period > 0 ? scan->origin : scan->from;
    const size_t length =
        scan->period > 0 ? scan->period : scan->to - base - (scan->text[scan->to - 1] == '\n');
    const struct span letters = {scan->text + base, length};
    hit_list_clear(&scratch->found);
    if (!scan_strand(state, scratch, scan, letters, false, fault) ||
        !scan_strand(state, scratch, scan, letters, true, fault))
        return false;
    if (state->has_regex[false] && state->has_regex[true])
        hit_list_sort(&scratch->found, &scratch->spare);
    for (size_t index = 0; index < scratch->found.count; index++) {
        const struct hit *const hit = &scratch->found.items[index];
        const size_t start = base + hit->start;
        if (start >= scan->from && start < scan->to &&
            (index == 0 || !repeats_previous(state->query, hit)))
            hit_list_add(hits, (struct hit){start, base + hit->end,
                                            state->query->needles[hit->needle].id, 0});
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

static bool scan_literal(const struct state *state, size_t index, struct matcher *matcher,
                         const struct scan *scan, struct hit_list *hits, struct fault *fault)
{
    const struct needle *const needle = &state->query->needles[index];
    const struct span subject = {scan->text, size_min(scan->length, scan->to + needle->length - 1)};
    if (scan->period > 0 && needle->length > scan->period)
        return true;
    for (size_t from = scan->from; !hits->overflowed; from = matcher->start + 1) {
        const enum match_result result =
            matcher_find(matcher, &state->expressions[index], subject, from, 0);
        if (result == MATCH_FAILED)
            return matcher_fault(matcher, &state->expressions[index], fault);
        if (result == MATCH_NONE || matcher->start + needle->length > subject.length)
            break;
        if (rest_matches(state->query->rule, needle, scan->text + matcher->start))
            hit_list_add(
                hits, (struct hit){matcher->start, matcher->start + needle->length, needle->id, 0});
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
        if (!state->query->needles[index].regex &&
            !scan_literal(state, index, &scratch->matcher, scan, hits, fault))
            return false;
    }
    return scan_regexes(state, scratch, scan, hits, fault);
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
