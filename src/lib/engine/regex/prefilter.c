/* A quick program marks candidates by the start of the regex alone, which is usually enough. But
 * misses can be many, as when every line of a log opens like the regex. They can also be long: A+C
 * reads the rest of a poly-A run from each of its letters, which takes quadratic time. So the cost
 * of the misses is counted. Once it shows, a thorough program marks the letters again, and leaves
 * no misses unless the regex has a part that it cannot model. */
#include "engine/regex/prefilter.h"

#include "base/memory.h"
#include "base/sizes.h"

enum {
    CALL_COST = 24, /* PCRE2 reads this many letters in the time that a call takes */
    /* A miss is thought to read on until it has met this many letters that no unbounded part of the
     * regex takes. */
    MISS_STOPS = 8,
    /* Misses may cost one share of the letters passed so far, and another of all the letters. */
    PASSED_SHARE = 8,
    ADVANCE_SHARE = 256,
    MOST_STARTS_ON_RUN = 32, /* in one attempt, since each may read all of a long run */
};

static bool has_kind(const struct regex_tree *tree, enum regex_kind kind)
{
    size_t node = 1;
    while (node < tree->count && tree->nodes[node].kind != kind)
        node++;
    return node < tree->count;
}

/* The run may lie in a group only if nothing can refer back to what the group took. */
static void find_opening_run(struct prefilter *prefilter)
{
    const struct regex_tree *const tree = &prefilter->outline.tree;
    const struct regex_node *const nodes = tree->nodes;
    if (tree->has_verb || nodes[tree->root].kind != REGEX_SEQUENCE)
        return;
    const bool may_refer_back = has_kind(tree, REGEX_ANYTHING);
    for (uint32_t node = nodes[tree->root].first_child; node != 0;) {
        const uint32_t child = nodes[node].first_child;
        if (nodes[node].kind == REGEX_SEQUENCE && child != 0) {
            node = may_refer_back ? 0 : child;
        } else if (outline_spell(&prefilter->outline, node, &prefilter->before_run) &&
                   (nodes[node].kind == REGEX_LETTER || child == 0 || !may_refer_back)) {
            node = nodes[node].next_sibling;
        } else {
            if (nodes[node].most == REGEX_UNBOUNDED && nodes[child].kind == REGEX_LETTER)
                prefilter->run_letter = child;
            return;
        }
    }
}

static void find_repeated_bytes(struct prefilter *prefilter)
{
    const struct regex_tree *const tree = &prefilter->outline.tree;
    for (uint32_t node = 1; node < tree->count; node++) {
        if (tree->nodes[node].most > PROGRAM_MOST_REACH || tree->nodes[node].kind == REGEX_ANYTHING)
            outline_add_bytes(&prefilter->outline, node, false, prefilter->repeated);
    }
}

static void compile_programs(struct prefilter *prefilter, struct program_request request)
{
    struct program *const quick = &prefilter->quick[request.minus];
    struct program *const thorough = &prefilter->thorough[request.minus];
    *quick = program_compile(&prefilter->outline, request);
    request.method = PROGRAM_THOROUGH;
    *thorough = program_compile(&prefilter->outline, request);
    if (thorough->count > 0 && thorough->count == quick->count &&
        memcmp(thorough->steps, quick->steps, quick->count * sizeof *quick->steps) == 0)
        program_free(thorough);
}

struct prefilter *prefilter_create(struct span source, enum outline_reading reading, bool circle)
{
    struct outline outline;
    if (!outline_create(&outline, source, reading))
        return NULL;
    struct prefilter *const prefilter = memory_zeroed(1, sizeof *prefilter);
    prefilter->outline = outline;
    prefilter->shortest = outline.tree.nodes[outline.tree.root].shortest;
    const bool dna = reading == OUTLINE_DNA;
    struct program_request request = {.method = dna ? PROGRAM_BY_CODES : PROGRAM_BY_BYTES,
                                      .circle = circle};
    compile_programs(prefilter, request);
    request.minus = true;
    if (dna && !circle)
        compile_programs(prefilter, request);
    find_repeated_bytes(prefilter);
    find_opening_run(prefilter);
    return prefilter;
}

void prefilter_free(struct prefilter *prefilter)
{
    if (prefilter == NULL)
        return;
    for (size_t strand = 0; strand < 2; strand++) {
        program_free(&prefilter->quick[strand]);
        program_free(&prefilter->thorough[strand]);
    }
    outline_free(&prefilter->outline);
    memory_free(prefilter);
}

bool prefilter_mark(struct regex_candidates *candidates, const struct prefilter *prefilter,
                    bool minus)
{
    const struct program *const quick = &prefilter->quick[minus];
    const struct program *const thorough = &prefilter->thorough[minus];
    candidates->prefilter = prefilter;
    candidates->minus = minus;
    candidates->marked = quick->count > 0;
    candidates->thorough = thorough->count > 0 ? thorough : NULL;
    candidates->waste = 0;
    return !candidates->marked || starts_mark(&candidates->starts, quick, minus);
}

static void mark_thoroughly(struct regex_candidates *candidates)
{
    starts_mark(&candidates->starts, candidates->thorough, candidates->minus);
    candidates->marked = true;
    candidates->thorough = NULL;
}

inline size_t prefilter_first(const struct regex_candidates *candidates, struct span subject,
                              size_t from)
{
    const size_t base = (size_t)(subject.bytes - candidates->origin);
    return candidates->marked
               ? starts_next(&candidates->starts, base + from, base + subject.length) - base
               : from;
}

/* After a verb, only PCRE2 knows where to go on. And a regex for which no program rules out any
 * start, such as A*, gains nothing from more calls. */
static bool leaves_starts_to_pcre2(const struct regex_candidates *candidates)
{
    return candidates->prefilter->outline.tree.has_verb ||
           (!candidates->marked && candidates->thorough == NULL);
}

bool prefilter_next(const struct regex_candidates *candidates, struct span subject,
                    struct attempt *attempt)
{
    const struct prefilter *const prefilter = candidates->prefilter;
    const size_t first = prefilter_first(candidates, subject, attempt->next);
    if (first + prefilter->shortest > subject.length)
        return false;
    /* Where misses stay dense, one call for each would be slow. So the range given to PCRE2 doubles
     * for as long as the next candidate is near. */
    size_t starts = 1;
    if (attempt->missed > 0 && first - attempt->next < CALL_COST)
        starts = size_min(2 * attempt->missed,
                          prefilter->run_letter != 0 ? MOST_STARTS_ON_RUN : SIZE_MAX);
    if (leaves_starts_to_pcre2(candidates))
        starts = subject.length + 1;
    *attempt =
        (struct attempt){.first = first, .next = size_min(first + starts, subject.length + 1)};
    return true;
}

/* A regex that opens with a run tries every end that the run offers. From a later start whose run
 * lies within the same one, it could only try some of those again. Returns the first start after a
 * miss that is not of that kind. */
static size_t start_past_run(const struct prefilter *prefilter, struct span subject, size_t miss)
{
    const struct letter_row *const row = &prefilter->before_run;
    size_t end = miss;
    for (size_t index = 0; index < row->length; index++, end++) {
        if (end == subject.length ||
            !outline_takes(&prefilter->outline, row->letters[index], false)[subject.bytes[end]])
            return miss + 1;
    }
    const bool *const takes = outline_takes(&prefilter->outline, prefilter->run_letter, false);
    while (end < subject.length && takes[subject.bytes[end]])
        end++;
    return end - row->length + 1;
}

/* Roughly how many letters PCRE2 read from a miss, counting no further than `most`. */
static size_t letters_read(const struct prefilter *prefilter, struct span rest, size_t most)
{
    const size_t end = size_min(rest.length, most);
    size_t at = 0;
    for (size_t stops = 0; at < end && stops < MISS_STOPS && rest.bytes[at] != '\n'; at++)
        stops += !prefilter->repeated[rest.bytes[at]];
    return at;
}

void prefilter_missed(struct regex_candidates *candidates, struct span subject,
                      struct attempt *attempt)
{
    const struct prefilter *const prefilter = candidates->prefilter;
    if (attempt->next > subject.length)
        return;
    if (candidates->thorough != NULL) {
        const size_t passed = (size_t)(subject.bytes - candidates->origin) + attempt->first;
        const size_t allowed =
            passed / PASSED_SHARE + candidates->starts.letters.length / ADVANCE_SHARE;
        const struct span rest = span_slice(subject, attempt->first, subject.length);
        candidates->waste += CALL_COST + letters_read(prefilter, rest, allowed);
        if (candidates->waste > allowed)
            mark_thoroughly(candidates);
        return;
    }
    attempt->missed = attempt->next - attempt->first;
    if (prefilter->run_letter != 0)
        attempt->next = start_past_run(prefilter, subject, attempt->next - 1);
}

bool prefilter_narrow(struct regex_candidates *candidates, struct attempt *attempt)
{
    const bool several = attempt->next > attempt->first + 1 && !leaves_starts_to_pcre2(candidates);
    if (candidates->thorough != NULL)
        mark_thoroughly(candidates);
    else if (!several)
        return false;
    attempt->next = attempt->first;
    return true;
}
