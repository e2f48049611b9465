/* The engine for motifs that are not plain patterns. A motif is compiled into a *program* of
 * operations on bit planes. Run on a block of text at a time, it marks every place where a hit may
 * start, and perhaps some more. spelling.h then decides each of them.
 *
 * The motif is compiled from its last element to its first. There is a plane for each number of
 * errors: within[n] marks the places from which the rest of the motif matches with at most n. With
 * >> moving a plane toward the start, a letter whose own plane is L gives
 *
 *     within[1] = L & within[1] >> 1 | within[0] >> 1      the letter matches, or it is the error
 *     within[0] = L & within[0] >> 1
 *
 * A spacer of varying length ORs each plane with shifted copies of itself. Each operation doubles
 * the range of lengths covered, so the cost does not depend on the number of spellings. For
 * AN{1,2}GT with -k 1, in the text ACGTACCGA, the planes mark these positions:
 *
 *     rest of the motif   within[0]   within[1]
 *     T                   3           all
 *     GT                  2           2 7
 *     N{1,2}GT            0 1         0 1 5 6
 *     AN{1,2}GT           0           0 4        ACGT matches exactly, and ACCGA with one error
 *
 * The plane for the most errors gives the starts. Every simplification can only mark more of them:
 * the optional copies of a letter count as a spacer, as does a class that passes most letters, and
 * only as much of the motif is used as makes a chance start rare. */
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/engine.h"
#include "engine/motif/spelling.h"

enum {
    /* Letters from a start that may be tested. An operation's shift is an int16_t. */
    MOST_REACH = 16000,
    MOST_ERRORS = 60,  /* with more, every start is left to spelling.h */
    MOST_CLASSES = 16, /* as many as plane_tests can test by nibble */

    PLANE_EMPTY = 0, /* the planes' numbers start here; each number of errors has two */
    PLANE_FULL,
    PLANE_FIRST_CLASS,
    PLANE_FIRST_WITHIN = PLANE_FIRST_CLASS + MOST_CLASSES,
    MOST_PLANES = PLANE_FIRST_WITHIN + 2 * (MOST_ERRORS + 1),

    /* The motif's letters are used until they give BITS_WANTED bits of information, plus
     * BITS_PER_ERROR for each error. A letter that passes a quarter of the input gives 2 bits. */
    BITS_WANTED = 24,
    BITS_PER_ERROR = 6,
    MOST_TESTED = 200,

    USUAL_BLOCK_WORDS = 256, /* so that a dozen planes stay in the first-level cache */
    NEAR_STARTS = 2,         /* under -e, starts within this many times the gaps share a pass */
};

struct motif_program {
    struct plane_tests classes;
    struct plane_operation *operations; /* the last gives the starts */
    size_t count;                       /* 0 if nothing can be ruled out */
    size_t capacity;
    size_t planes;
    size_t reach; /* how many letters, from a start on, the operations look at */
};

struct compiler {
    struct motif_program program;
    bool protein;
    bool gaps;
    size_t most_errors;
    uint16_t within[MOST_ERRORS + 1];
};

/* The bits of information in a match of this class, rounded down: log2 of the number of usual
 * letters (4 or 20) over the number that the class passes. */
static unsigned bits_told(const struct compiler *compiler, const bool *matches)
{
    const char *const usual = compiler->protein ? "ACDEFGHIKLMNPQRSTVWY" : "ACGT";
    size_t passed = 0;
    unsigned bits = 0;
    for (const char *letter = usual; *letter != 0; letter++)
        passed += matches[(uint8_t)*letter];
    while (size_max(passed, 1) << (bits + 1) <= strlen(usual))
        bits++;
    return bits;
}

/* Returns the plane for a class, adding a test if no equal one exists. Letters with the same low
 * four bits are not told apart. Once the tests are used up, a new class gets the full plane. */
static uint16_t class_plane(struct plane_tests *tests, const bool *matches)
{
    bool passes[16] = {false};
    for (size_t byte = 0; byte < 256; byte++)
        passes[byte % 16] |= matches[byte];
    for (size_t test = 0; test < MOST_CLASSES; test++) {
        uint8_t *const nibbles = tests->nibbles[test / 8];
        const unsigned bit = 7 - test % 8;
        bool same = true;
        for (size_t nibble = 0; nibble < 16; nibble++) {
            nibbles[nibble] |= (uint8_t)((test == tests->count && passes[nibble]) << bit);
            same &= (nibbles[nibble] >> bit & 1) == passes[nibble];
        }
        tests->count += test == tests->count;
        if (same)
            return (uint16_t)(PLANE_FIRST_CLASS + test);
    }
    return PLANE_FULL;
}

/* Adds the operation target = either | mask & source >> shift, and returns the plane with the
 * result. If that is sure to be all ones, it adds nothing. The source may be the target, because
 * each word is read before it is overwritten. */
static uint16_t emit(struct compiler *compiler, uint16_t target, uint16_t either, uint16_t mask,
                     uint16_t source, size_t shift)
{
    struct motif_program *const program = &compiler->program;
    if (either == PLANE_FULL || (mask == PLANE_FULL && source == PLANE_FULL))
        return PLANE_FULL;
    program->operations = memory_grow(program->operations, &program->capacity, program->count + 1,
                                      sizeof *program->operations);
    program->operations[program->count++] = (struct plane_operation){.target = target,
                                                                     .either = either,
                                                                     .mask = mask,
                                                                     .source = source,
                                                                     .shift = (int16_t)shift};
    return target;
}

/* The plane that holds within[errors]. The plane after it is its temporary. */
static uint16_t home_of(size_t errors)
{
    return (uint16_t)(PLANE_FIRST_WITHIN + 2 * errors);
}

/* Puts one letter before the rest of the motif. The planes are updated from the most errors down,
 * since a substituted or missing letter needs the plane for one error fewer as it was before. An
 * extra letter in the input needs that plane as it is afterwards, so a second loop adds those. */
static void add_letter(struct compiler *compiler, uint16_t letter)
{
    uint16_t *const within = compiler->within;
    for (size_t errors = compiler->most_errors + 1; errors-- > 0;) {
        const uint16_t below = errors > 0 ? within[errors - 1] : PLANE_EMPTY;
        const uint16_t with_error =
            errors == 0 ? PLANE_EMPTY
                        : emit(compiler, (uint16_t)(home_of(errors) + 1),
                               compiler->gaps ? below : PLANE_EMPTY, PLANE_FULL, below, 1);
        within[errors] = emit(compiler, home_of(errors), with_error, letter, within[errors], 1);
    }
    for (size_t errors = 1; compiler->gaps && errors <= compiler->most_errors; errors++)
        within[errors] =
            emit(compiler, home_of(errors), within[errors], PLANE_FULL, within[errors - 1], 1);
}

/* Puts a spacer of `least` to `most` letters before the rest. With gaps, within[n] widens that
 * range by n on each side, since each error can add or remove a letter. */
static void add_spacer(struct compiler *compiler, size_t least, size_t most)
{
    for (size_t errors = 0; errors <= compiler->most_errors && most > 0; errors++) {
        const size_t drift = compiler->gaps ? errors : 0;
        const size_t shortest = size_sub_or_zero(least, drift);
        const size_t slack = most + drift - shortest;
        uint16_t *const plane = &compiler->within[errors];
        for (size_t covered = 0, more = 0; covered < slack; covered += more) {
            more = size_min(covered + 1, slack - covered);
            *plane = emit(compiler, home_of(errors), *plane, PLANE_FULL, *plane, more);
        }
        if (shortest > 0)
            *plane = emit(compiler, home_of(errors), PLANE_EMPTY, PLANE_FULL, *plane, shortest);
    }
}

/* Returns how many of the motif's first elements are worth testing, and sets `*last_letters` to how
 * many letters of the last of them are. */
static size_t choose_prefix(struct compiler *compiler, const struct needle_motif *motif,
                            size_t *last_letters)
{
    const size_t wanted = BITS_WANTED + BITS_PER_ERROR * compiler->most_errors;
    size_t used = 0;
    for (size_t index = 0, bits = 0, tested = 0, reach = compiler->most_errors;
         index < motif->motif.count; index++) {
        const struct motif_element *const element = &motif->motif.elements[index];
        const unsigned told = bits_told(compiler, motif->matches[index]);
        const size_t letters =
            told == 0 ? 0
                      : size_min(element->least, size_min(size_divide_up(wanted - bits, told),
                                                          MOST_TESTED - tested));
        if (letters > 0 && reach + letters <= MOST_REACH) {
            used = index + 1;
            *last_letters = letters;
            compiler->program.reach = reach + letters;
        }
        bits += told * letters;
        tested += letters;
        reach += element->most;
        if (bits >= wanted || tested == MOST_TESTED || reach > MOST_REACH)
            break;
    }
    return used;
}

static struct motif_program compile_program(const struct query *query, const struct needle *needle)
{
    const struct needle_motif *const motif = &query->motifs[needle->id];
    struct compiler compiler = {.program.classes.by_nibble = true,
                                .protein = query->rule->options.alphabet == ALPHABET_PROTEIN,
                                .gaps = query_most_gaps(query, needle) > 0,
                                .most_errors = query_most_errors(query, needle)};
    size_t last_letters = 0;
    if (compiler.most_errors > MOST_ERRORS)
        return compiler.program;
    for (size_t errors = 0; errors <= compiler.most_errors; errors++)
        compiler.within[errors] = PLANE_FULL;
    const size_t used = choose_prefix(&compiler, motif, &last_letters);
    for (size_t index = used; index-- > 0;) {
        const struct motif_element *const element = &motif->motif.elements[index];
        const size_t letters = index + 1 == used                                 ? last_letters
                               : bits_told(&compiler, motif->matches[index]) > 0 ? element->least
                                                                                 : 0;
        if (index + 1 < used)
            add_spacer(&compiler, element->least - letters, element->most - letters);
        for (size_t copy = 0; copy < letters; copy++)
            add_letter(&compiler, class_plane(&compiler.program.classes, motif->matches[index]));
    }
    const uint16_t starts = compiler.within[compiler.most_errors];
    if (starts == PLANE_FULL)
        compiler.program.count = 0;
    else
        emit(&compiler, PLANE_FIRST_WITHIN, PLANE_EMPTY, PLANE_FULL, starts, 0);
    compiler.program.planes = home_of(compiler.most_errors + 1);
    return compiler.program;
}

struct motif_state {
    struct engine_state base;
    struct motif_program *programs; /* by needle */
    size_t planes;
    size_t block_words;
    size_t stride; /* words per plane, with room to read past the words that are computed */
};

struct motif_scratch {
    uint64_t *words;
    uint64_t *planes[MOST_PLANES];
    struct buffer room;
};

/* Returns whether any start is marked. The operations also read stale words past those that are
 * computed. That can only add starts: no operation negates, and no true hit depends on those
 * words. */
static bool mark_starts(const struct motif_state *state, struct motif_scratch *scratch,
                        const struct motif_program *program, const struct scan *scan, size_t from,
                        size_t to)
{
    const size_t words = size_divide_up(to + program->reach - from, 64);
    state->base.kernels->build_planes(
        scan->text + from, size_min(words, size_divide_up(scan->length - from, 64)),
        &program->classes, scratch->planes[PLANE_FIRST_CLASS], state->stride);
    return state->base.kernels->run_operations(program->operations, program->count, scratch->planes,
                                               words);
}

static void decide_marked(const struct query *query, const struct needle *needle,
                          struct motif_scratch *scratch, struct padded_letters block,
                          struct hit_list *hits)
{
    const uint64_t *const marks = scratch->planes[PLANE_FIRST_WITHIN];
    const size_t near = (size_t)NEAR_STARTS * query_most_gaps(query, needle);
    struct padded_letters padded = block;
    padded.to = padded.from;
    for (size_t word = 0; block.from + 64 * word < block.to; word++) {
        for (uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
            const size_t start = block.from + 64 * word + (size_t)__builtin_ctzll(bits);
            if (start >= block.to)
                break;
            if (start > padded.to + near && padded.to > padded.from)
                spelling_find(query, needle, &padded, &scratch->room, hits);
            padded.from = start > padded.to + near ? start : padded.from;
            padded.to = start + 1;
        }
    }
    if (padded.to > padded.from)
        spelling_find(query, needle, &padded, &scratch->room, hits);
}

static void scan_needle(const struct engine_state *base, void *scratch_memory, size_t index,
                        const struct scan *scan, struct hit_list *hits)
{
    const struct motif_state *const state = (const struct motif_state *)base;
    struct motif_scratch *const scratch = scratch_memory;
    const struct query *const query = state->base.query;
    const struct needle *const needle = &query->needles[index];
    const size_t gaps = query_most_gaps(query, needle);
    if (gaps > 0 && scan->period != 0 && scan->period < needle->length + gaps) {
        /* A stretch may not be longer than its circular record, and only the naive engine enforces
         * that among rivals. */
        engine_naive.scan_needle(base, NULL, index, scan, hits);
        return;
    }
    struct padded_letters block = {.letters = {scan->text, scan->length}};
    for (block.from = scan->from; block.from < scan->to && !hits->overflowed;
         block.from = block.to) {
        block.to = size_min(scan->to, block.from + 64 * state->block_words);
        if (state->programs[index].count == 0)
            spelling_find(query, needle, &block, &scratch->room, hits);
        else if (mark_starts(state, scratch, &state->programs[index], scan, block.from, block.to))
            decide_marked(query, needle, scratch, block, hits);
    }
}

static bool compile(void *memory, struct fault *fault)
{
    (void)fault;
    struct motif_state *const state = memory;
    const struct query *const query = state->base.query;
    size_t reach = 0;
    state->planes = PLANE_FIRST_WITHIN;
    state->programs = memory_allocate(query->needle_count, sizeof *state->programs);
    for (size_t index = 0; index < query->needle_count; index++) {
        state->programs[index] = compile_program(query, &query->needles[index]);
        state->planes = size_max(state->planes, state->programs[index].planes);
        reach = size_max(reach, state->programs[index].reach);
    }
    const size_t rim = (reach / 64 / SIMD_MOST_WORDS + 2) * SIMD_MOST_WORDS;
    state->block_words = size_max(USUAL_BLOCK_WORDS, 4 * rim);
    state->stride = state->block_words + 2 * rim + SIMD_MOST_WORDS;
    return true;
}

static void release(void *memory)
{
    struct motif_state *const state = memory;
    for (size_t index = 0; index < state->base.query->needle_count; index++)
        memory_free(state->programs[index].operations);
    memory_free(state->programs);
}

static void prepare_scratch(const void *memory, void *scratch_memory)
{
    const struct motif_state *const state = memory;
    const size_t plane_size = state->stride * sizeof(uint64_t);
    struct motif_scratch *const scratch = scratch_memory;
    scratch->words =
        memset(memory_aligned(state->planes, plane_size), 0, state->planes * plane_size);
    for (size_t plane = 0; plane < state->planes; plane++)
        scratch->planes[plane] = scratch->words + plane * state->stride;
    memset(scratch->planes[PLANE_FULL], 0xff, plane_size);
}

static void release_scratch(void *memory)
{
    struct motif_scratch *const scratch = memory;
    memory_free(scratch->words);
    buffer_free(&scratch->room);
}

const struct engine engine_motif = {
    .name = "bit planes for each number of errors, then all spellings at once",
    .refusal = engine_refuse_regex,
    .state_size = sizeof(struct motif_state),
    .compile = compile,
    .release = release,
    .scratch_size = sizeof(struct motif_scratch),
    .prepare_scratch = prepare_scratch,
    .release_scratch = release_scratch,
    .scan_needle = scan_needle,
};
