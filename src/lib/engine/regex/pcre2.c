/* The PCRE2 engine. A regex runs on the records and, for its - needle, on their reverse complement.
 * An exact literal needle is spelt as a regex, whose matches may overlap. */
#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"
#include "engine/engine.h"
#include "engine/regex/pcre2_expression.h"

/* Walks one expression along a subject, and adds its leftmost matches as hits. */
struct regex_walk {
    const struct expression *expression;
    struct regex_matcher *matcher;
    struct hit_list *hits; /* offsets are in the subject */
    uint32_t needle;
    bool lines;      /* a line whose matches are all empty gets the first of them */
    bool overlap;    /* a match is tried at every start, and not only after the last one */
    bool first_only; /* one hit per record is enough */

    /* Matches start in [from, to) of the subject, though an empty match may lie at `to`. Letters
     * outside the range are context, from the rest of a record that has been cut there. */
    size_t from;
    size_t to;
};

/* A slice of a record gets the match limit of a record at least this long, since the whole record's
 * length is not known here. */
#define CUT_RECORD_LENGTH (16 * MIB)

static void add_hit(const struct regex_walk *walk, size_t start, size_t end)
{
    hit_list_add(walk->hits, hit_of(start, end, walk->needle, 0));
}

/* Where to try next, after a match. */
static size_t resume_at(const struct regex_walk *walk, size_t from)
{
    return walk->overlap ? pcre2_get_startchar(walk->matcher->data) + 1
                         : size_max(walk->matcher->end, from + 1);
}

static size_t record_end(struct span subject, size_t from)
{
    const uint8_t *const feed = memchr(subject.bytes + from, '\n', subject.length - from);
    return feed != NULL ? (size_t)(feed - subject.bytes) : subject.length;
}

/* Finds the next match that is not empty, and notes the first empty one in `*first_empty`. After an
 * empty match, grep tries again one byte on. Skipping with PCRE2_NOTEMPTY to the next start that
 * can match letters gives the same result, without a call per byte. */
static enum match_result find_on_line(const struct regex_walk *walk, struct span line, size_t from,
                                      size_t *first_empty)
{
    struct regex_matcher *const matcher = walk->matcher;
    for (;;) {
        enum match_result result = regex_matcher_find(matcher, walk->expression, line, from, 0);
        if (result != MATCH_FOUND || matcher->end > matcher->start)
            return result;
        *first_empty = size_min(*first_empty, matcher->start);
        if (matcher->end == line.length)
            return MATCH_NONE;
        result =
            regex_matcher_find(matcher, walk->expression, line, matcher->end + 1, PCRE2_NOTEMPTY);
        if (result != MATCH_FOUND)
            return result;
        from = pcre2_get_startchar(matcher->data);
    }
}

/* `base` is the record's offset in the subject. */
static bool walk_record(const struct regex_walk *walk, struct span record, size_t from, size_t base)
{
    struct regex_matcher *const matcher = walk->matcher;
    const size_t before = walk->hits->count;
    size_t first_empty = SIZE_MAX;
    enum match_result result = MATCH_NONE;
    const bool cut = from > 0 || base + record.length > walk->to;
    regex_matcher_set_budget(matcher, size_max(record.length, cut ? CUT_RECORD_LENGTH : 0));
    do {
        result = walk->lines
                     ? find_on_line(walk, record, from, &first_empty)
                     : regex_matcher_find(matcher, walk->expression, record, from, PCRE2_NOTEMPTY);
        if (result != MATCH_FOUND || base + matcher->start >= walk->to)
            break;
        add_hit(walk, base + matcher->start, base + matcher->end);
        from = resume_at(walk, from);
    } while (!walk->first_only && from < record.length);
    if (walk->hits->count == before && first_empty != SIZE_MAX)
        add_hit(walk, base + first_empty, base + first_empty);
    return result != MATCH_FAILED;
}

static bool walk_all_at_once(const struct regex_walk *walk, struct span subject)
{
    struct regex_matcher *const matcher = walk->matcher;
    regex_matcher_set_budget(matcher, 0);
    for (size_t from = walk->from; from < walk->to;) {
        const enum match_result result =
            regex_matcher_find(matcher, walk->expression, subject, from, 0);
        if (result != MATCH_FOUND || matcher->start >= walk->to)
            return result != MATCH_FAILED;
        add_hit(walk, matcher->start, matcher->end);
        from = walk->first_only ? record_end(subject, matcher->end) : resume_at(walk, from);
    }
    return true;
}

/* The start of the first record from `start` on that has a candidate, or more than the subject's
 * length. */
static size_t next_record(const struct regex_walk *walk, struct span subject, size_t start)
{
    if (walk->matcher->candidates == NULL)
        return start;
    const size_t first = prefilter_first(walk->matcher->candidates, subject, start);
    if (first > subject.length)
        return first;
    const uint8_t *const feed = platform_find_last(subject.bytes + start, '\n', first - start);
    return feed != NULL ? (size_t)(feed + 1 - subject.bytes) : start;
}

/* The subject is records separated by newlines, with none after the last. Returns false if the
 * matcher fails. */
static bool regex_walk_records(const struct regex_walk *walk, struct span subject)
{
    const struct expression *const expression = walk->expression;
    const size_t before = walk->hits->count;
    if (expression->confined && !expression->matches_empty && walk_all_at_once(walk, subject))
        return true;
    /* Go record by record. This also runs when the search above has hit one of PCRE2's limits, so
     * that whether a search fails does not depend on how records are grouped into chunks. */
    walk->hits->count = before;
    for (size_t start = 0, end = 0; (start = next_record(walk, subject, start)) <= subject.length;
         start = end + 1) {
        end = record_end(subject, start);
        if (!walk_record(walk, span_slice(subject, start, end), start == 0 ? walk->from : 0, start))
            return false;
    }
    return true;
}

/* Finds the first match that is tried in [from, limit) and is no longer than the period. */
static enum match_result find_on_circle(const struct regex_walk *walk, struct span subject,
                                        size_t from, size_t limit, size_t period)
{
    struct regex_matcher *const matcher = walk->matcher;
    const uint32_t options = PCRE2_NOTEMPTY;
    while (from < limit) {
        enum match_result result =
            regex_matcher_find(matcher, walk->expression, subject, from, options);
        if (result != MATCH_FOUND || pcre2_get_startchar(matcher->data) >= limit)
            return result == MATCH_FAILED ? result : MATCH_NONE;
        if (matcher->end - matcher->start <= period)
            return result;
        const size_t start = matcher->start;
        result =
            regex_matcher_find(matcher, walk->expression, span_slice(subject, 0, start + period),
                               pcre2_get_startchar(matcher->data), options);
        if (result == MATCH_FAILED || (result == MATCH_FOUND && matcher->start == start))
            return result;
        from = size_max(start, from) + 1;
    }
    return MATCH_NONE;
}

/* The last match may run across the origin. This drops the first matches, if they end within the
 * part of it that has wrapped around. */
static void drop_covered(struct hit_list *hits, size_t first, size_t period)
{
    size_t kept = first;
    while (kept + 1 < hits->count &&
           hits->items[kept].end + period <= hits->items[hits->count - 1].end)
        kept++;
    if (kept > first)
        memmove(hits->items + first, hits->items + kept,
                (hits->count - kept) * sizeof *hits->items);
    hits->count -= kept - first;
}

/* The subject is one circular record three times over. Hits start within its first copy. The
 * expression is the version for circles, if there is one. */
static bool regex_walk_circle(const struct regex_walk *walk, struct span subject)
{
    const size_t period = subject.length / 3;
    const size_t first = walk->hits->count;
    regex_matcher_set_budget(walk->matcher, subject.length);
    regex_matcher_set_circle(walk->matcher, period);
    /* Matches are tried in the middle copy. The copy before it is for look-behinds, and the copy
     * after it for matches across the origin. */
    enum match_result result = MATCH_NONE;
    for (size_t from = period;
         (result = find_on_circle(walk, subject, from, 2 * period, period)) == MATCH_FOUND;) {
        add_hit(walk, size_sub_or_zero(walk->matcher->start, period),
                size_max(walk->matcher->end, from + 1) - period);
        from = resume_at(walk, from);
    }
    if (!walk->overlap)
        drop_covered(walk->hits, first, period);
    /* \K can put the last matches wholly past the origin. */
    for (size_t last = walk->hits->count;
         last > first && walk->hits->items[last - 1].start >= period; last--) {
        walk->hits->items[last - 1].start -= period;
        walk->hits->items[last - 1].end -= period;
    }
    return result == MATCH_NONE;
}

enum {
    /* PCRE2 limits an expression's size, so a literal's letters past this many are compared
     * directly. */
    LONGEST_SPELLING = 200,
};

struct state {
    struct engine_state base;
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

static void release(void *opaque)
{
    struct state *const state = opaque;
    for (size_t index = 0; index < state->base.query->needle_count; index++)
        expression_free(&state->expressions[index]);
    memory_free(state->expressions);
}

static bool compile_needle(struct state *state, size_t index, struct fault *fault)
{
    const struct needle *const needle = &state->base.query->needles[index];
    state->has_regex[needle->minus] |= needle->kind == PATTERN_REGEX;
    if (is_second_strand(state->base.query, index))
        return true;
    struct buffer source = {0};
    if (needle->kind == PATTERN_REGEX)
        buffer_append(&source, needle->letters, needle->length);
    else
        spell(state->base.query->rule, needle, &source);
    const bool compiled = expression_compile(&state->expressions[index], buffer_span(&source),
                                             state->base.query, needle, fault);
    buffer_free(&source);
    if (needle->kind == PATTERN_REGEX)
        state->context = size_max(state->context, state->expressions[index].context);
    return compiled;
}

static bool compile(void *opaque, struct fault *fault)
{
    struct state *const state = opaque;
    state->expressions = memory_zeroed(state->base.query->needle_count, sizeof *state->expressions);
    for (size_t index = 0; index < state->base.query->needle_count; index++) {
        if (!compile_needle(state, index, fault))
            return false;
    }
    return true;
}

static void prepare_scratch(const void *state, void *scratch)
{
    (void)state;
    regex_matcher_init(&((struct scratch *)scratch)->matcher);
}

static void release_scratch(void *opaque)
{
    struct scratch *const scratch = opaque;
    regex_matcher_free(&scratch->matcher);
    starts_free(&scratch->candidates.starts);
    buffer_free(&scratch->subject);
    hit_list_free(&scratch->found);
    hit_list_free(&scratch->spare);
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
    const bool dna = state->base.query->rule->options.alphabet == ALPHABET_DNA;
    if (!dna && copies == 1)
        return letters;
    uint8_t *const target = buffer_reserve(room, letters.length * copies);
    if (minus) {
        reverse_complement(state->base.kernels, letters, target);
    } else if (dna) {
        state->base.kernels->fold_bases(letters.bytes, letters.length, target);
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
    const struct query *const query = state->base.query;
    const size_t first = scratch->found.count;
    if (!state->has_regex[strand.minus])
        return true;
    /* The - strand of a circle is marked on its reverse complement, as if it were the + strand. */
    if (strand.circle)
        starts_load(&scratch->candidates.starts, state->base.kernels,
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
                                    .overlap = state->base.query->options.overlap,
                                    .first_only = scan->first_hit_only,
                                    .from = from,
                                    .to = to};
    struct regex_walk minus = plus;
    minus.first_only = false;
    minus.from = letters.length - to;
    minus.to = letters.length - from;
    starts_load(&scratch->candidates.starts, state->base.kernels, letters);
    hit_list_clear(&scratch->found);
    return scan_strand(state, scratch, plus,
                       (struct strand){.letters = letters, .minus = false, .circle = circle},
                       fault) &&
           scan_strand(state, scratch, minus,
                       (struct strand){.letters = letters, .minus = true, .circle = circle}, fault);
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
            (index == 0 || !repeats_previous(state->base.query, hit)))
            hit_list_add(hits,
                         hit_of(start, base + hit->end, state->base.query->needles[hit->id].id, 0));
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
    const struct needle *const needle = &state->base.query->needles[index];
    const struct expression *const expression = &state->expressions[index];
    struct regex_matcher *const matcher = &scratch->matcher;
    const struct span subject = {scan->text + scan->from,
                                 size_min(scan->length, scan->to + needle->length - 1) -
                                     scan->from};
    starts_load(&scratch->candidates.starts, state->base.kernels, subject);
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
        if (rest_matches(state->base.query->rule, needle, scan->text + start))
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
    for (size_t index = 0; index < state->base.query->needle_count; index++) {
        if (state->base.query->needles[index].kind != PATTERN_REGEX &&
            !scan_literal(state, index, scratch, scan, hits, fault))
            return false;
    }
    return !state->base.query->has_regex || scan_regexes(state, scratch, scan, hits, fault);
}

const struct engine engine_pcre2 = {
    .name = "pcre2",
    .refusal = refusal,
    .state_size = sizeof(struct state),
    .compile = compile,
    .release = release,
    .scratch_size = sizeof(struct scratch),
    .prepare_scratch = prepare_scratch,
    .release_scratch = release_scratch,
    .scan = scan_text,
};
