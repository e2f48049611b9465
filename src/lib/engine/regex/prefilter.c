/* A quick program marks candidates by the start of the regex alone, which is usually enough. But
 * misses can be many, as when every line of a log opens like the regex. They can also be long: A+C
 * reads the rest of a poly-A run from each of its letters, which takes quadratic time. So the cost
 * of the misses is counted. Once it shows, a thorough program marks the letters again, and leaves
 * no misses unless the regex has a part that it cannot model.
 *
 * A program runs on one block at a time, plus a *rim* as wide as the program's reach. Operations
 * also read stale words beyond the rim. That can only add starts: no operation on shifted planes
 * negates, and no true match depends on those words.
 *
 * A spread has no bound on its reach. So blocks are taken against the direction of the strand, and
 * the rim of a spread is copied from the block that was done before. */
#include "engine/regex/prefilter.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

enum {
    BLOCK_WORDS = 256, /* so that a dozen planes stay in the first-level cache */
    RIM_WORDS = 40,
    PLANE_WORDS = BLOCK_WORDS + 3 * RIM_WORDS,
    /* Kernels round up to vectors, and may test a neighbouring letter. */
    MARGIN = (SIMD_MOST_WORDS + 1) * SIMD_BLOCK,
};

_Static_assert(RIM_WORDS >= PROGRAM_MOST_REACH / 64 + 1 + SIMD_MOST_WORDS,
               "the rim holds the reach");

static uint64_t *words_of(const struct buffer *buffer)
{
    return (uint64_t *)(void *)buffer->bytes;
}

/* New memory is zeroed, so that the stale words are at least the same on every run. */
static uint64_t *reserve_words(struct buffer *buffer, size_t count)
{
    if (count * sizeof(uint64_t) > buffer->capacity)
        memset(buffer_reserve(buffer, count * sizeof(uint64_t)), 0, count * sizeof(uint64_t));
    return words_of(buffer);
}

void starts_free(struct starts *starts)
{
    buffer_free(&starts->codes);
    buffer_free(&starts->planes);
    buffer_free(&starts->rims);
    buffer_free(&starts->margins);
    buffer_free(&starts->marks);
}

void starts_load(struct starts *starts, const struct simd_kernels *kernels, struct span letters)
{
    starts->kernels = kernels;
    starts->letters = letters;
    starts->has_codes = false;
}

static void build_codes(struct starts *starts)
{
    struct plane_tests tests = {.count = 2, .by_nibble = true};
    for (size_t nibble = 0; nibble < 16; nibble++)
        tests.nibbles[0][nibble] = (uint8_t)(seed_code_of_nibble[nibble] << 6);
    const size_t words = size_divide_up(starts->letters.length, 64);
    starts->stride = words + (size_t)3 * RIM_WORDS;
    starts->kernels->build_planes(starts->letters.bytes, words, &tests,
                                  reserve_words(&starts->codes, 2 * starts->stride) + RIM_WORDS,
                                  starts->stride);
    starts->has_codes = true;
}

/* The words that a program is running on. The rim is after them, or on the - strand before. */
struct block {
    size_t words;
    size_t rim;
    bool minus;
    bool first; /* its rim is beyond the letters */
    const uint8_t *text;
    /* A plane that is known to be empty points to PLANE_EMPTY's words. */
    uint64_t *planes[SIMD_MOST_PROGRAM_PLANES];
};

/* The letters of `words` words from `first_word` on, with a margin on each side. */
static const uint8_t *text_of(struct starts *starts, ptrdiff_t first_word, size_t words)
{
    const ptrdiff_t length = (ptrdiff_t)starts->letters.length;
    const ptrdiff_t from = first_word * 64 - MARGIN;
    const ptrdiff_t to = (first_word + (ptrdiff_t)words) * 64 + MARGIN;
    if (from >= 0 && to <= length)
        return starts->letters.bytes + from + MARGIN;
    uint8_t *const copy = buffer_reserve(&starts->margins, (size_t)(to - from));
    const size_t before = from < 0 ? (size_t)-from : 0;
    const size_t after = to > length ? (size_t)(to - length) : 0;
    const size_t within = (size_t)(to - from) - before - after;
    memset(copy, '\n', before);
    memcpy(copy + before, starts->letters.bytes + (from + (ptrdiff_t)before), within);
    memset(copy + before + within, '\n', after);
    return copy + MARGIN;
}

/* `rim` holds the nearest words of the block that was done before, and is given this block's. */
static bool spread(const struct simd_kernels *kernels, const struct block *block,
                   struct letter_call call, uint64_t *rim)
{
    uint64_t *const target = call.target;
    const size_t size = block->rim * sizeof *rim;
    uint64_t carried = 0;
    bool carry = false;
    if (!block->first) {
        const size_t skipped = block->minus ? block->rim : 0;
        call.text += skipped * SIMD_BLOCK;
        call.source += skipped;
        call.target += skipped;
        call.words = block->words;
        carry = (block->minus ? rim[block->rim - 1] >> 63 : rim[0] & 1) != 0;
        memcpy(block->minus ? target : target + block->words, rim, size);
        for (size_t word = 0; word < block->rim; word++)
            carried |= rim[word];
    }
    const bool any = kernels->spread_over_runs(&call, carry);
    memcpy(rim, block->minus ? target + block->words : target, size);
    return any || carried != 0;
}

/* Returns false only if the step's target is empty, and may then leave it unwritten. */
static bool run_step(const struct simd_kernels *kernels, const struct block *block,
                     const struct step *step, uint64_t *rim)
{
    const struct plane_operation *const operation = &step->operation;
    uint64_t *const *const planes = block->planes;
    const uint64_t *const empty = planes[PLANE_EMPTY];
    const size_t words = block->words + block->rim;
    if (step->kind == STEP_COMBINE)
        return (planes[operation->either] != empty ||
                (planes[operation->mask] != empty && planes[operation->source] != empty)) &&
               kernels->run_operations(operation, 1, planes, words);
    const struct letter_call call = {.tests = step->tests,
                                     .paired = step->kind == STEP_TEST_PAIR,
                                     .text = block->text,
                                     .source = planes[operation->source],
                                     .target = planes[operation->target],
                                     .words = words,
                                     .shift = operation->shift};
    if (step->kind == STEP_SPREAD)
        return spread(kernels, block, call, rim);
    return call.source != empty && kernels->test_letters(&call);
}

static uint64_t *room_for(const struct starts *starts, size_t plane)
{
    return words_of(&starts->planes) + plane * PLANE_WORDS + RIM_WORDS;
}

/* Marks the block that starts at word `first`, and returns false only if it has no mark. */
static bool mark_block(struct starts *starts, const struct program *program, struct block *block,
                       size_t first)
{
    const size_t before = block->minus ? block->rim : 0;
    if (program->by_codes) {
        block->planes[PLANE_HIGH] = words_of(&starts->codes) + RIM_WORDS + first - before;
        block->planes[PLANE_LOW] = block->planes[PLANE_HIGH] + starts->stride;
    } else {
        block->text =
            text_of(starts, (ptrdiff_t)first - (ptrdiff_t)before, block->words + block->rim);
    }
    for (size_t index = 0; index < program->count; index++) {
        const uint16_t target = program->steps[index].operation.target;
        block->planes[target] = room_for(starts, target);
        if (!run_step(starts->kernels, block, &program->steps[index],
                      words_of(&starts->rims) + index * block->rim))
            block->planes[target] = block->planes[PLANE_EMPTY];
    }
    memcpy(words_of(&starts->marks) + first, block->planes[PLANE_FIRST_FREE] + before,
           block->words * sizeof(uint64_t));
    return block->planes[PLANE_FIRST_FREE] != block->planes[PLANE_EMPTY];
}

bool starts_mark(struct starts *starts, const struct program *program, bool minus)
{
    /* An empty match may lie just past the last letter. */
    const size_t words = starts->letters.length / 64 + 1;
    const size_t blocks = size_divide_up(words, BLOCK_WORDS);
    struct block block;
    block.rim = program->reach / 64 + 1;
    block.minus = starts->minus = minus;
    if (program->by_codes && !starts->has_codes)
        build_codes(starts);
    reserve_words(&starts->marks, words + 1);
    reserve_words(&starts->rims, program->count * block.rim);
    reserve_words(&starts->planes, program->planes * PLANE_WORDS);
    block.planes[PLANE_EMPTY] = block.planes[PLANE_FIRST_FREE] = room_for(starts, PLANE_EMPTY);
    block.planes[PLANE_FULL] = room_for(starts, PLANE_FULL);
    memset(block.planes[PLANE_FULL] - RIM_WORDS, 0xff, PLANE_WORDS * sizeof(uint64_t));
    bool any = false;
    for (size_t done = 0; done < blocks; done++) {
        const size_t first = (minus ? done : blocks - 1 - done) * BLOCK_WORDS;
        block.words = size_min(BLOCK_WORDS, words - first);
        block.first = done == 0;
        any |= mark_block(starts, program, &block, first);
    }
    return any;
}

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

size_t prefilter_first(const struct regex_candidates *candidates, struct span subject, size_t from)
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
