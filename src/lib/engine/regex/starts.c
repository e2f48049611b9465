#include "engine/regex/starts.h"

#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

/* The program runs on one block at a time, plus a *rim* as wide as the program's reach. Operations
 * also read stale words beyond the rim. That can only add starts: no operation on shifted planes
 * negates, and no true match depends on those words.
 *
 * A spread has no bound on its reach. So blocks are taken against the direction of the strand, and
 * the rim of a spread is copied from the block that was done before. */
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
