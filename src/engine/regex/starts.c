#include "engine/regex/starts.h"

#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

/* The program runs on one block at a time, plus a *rim* as wide as the program's reach. Operations
 * also read stale words beyond the rim. That can only add starts: no operation on shifted planes
 * negates, and no true match depends on those words. */
enum {
    BLOCK_WORDS = 256, /* so that a dozen planes stay in the first-level cache */
    RIM_WORDS = 40,
    PLANE_WORDS = BLOCK_WORDS + 3 * RIM_WORDS,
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
    buffer_free(&starts->marks);
}

void starts_load(struct starts *starts, const struct simd_kernels *kernels, struct span letters)
{
    struct plane_tests tests = {.count = 2, .by_nibble = true};
    for (size_t nibble = 0; nibble < 16; nibble++)
        tests.nibbles[0][nibble] = (uint8_t)(seed_code_of_nibble[nibble] << 6);
    const size_t words = size_divide_up(letters.length, 64);
    starts->kernels = kernels;
    starts->length = letters.length;
    starts->stride = words + (size_t)3 * RIM_WORDS;
    kernels->build_planes(letters.bytes, words, &tests,
                          reserve_words(&starts->codes, 2 * starts->stride) + RIM_WORDS,
                          starts->stride);
}

bool starts_mark(struct starts *starts, const struct program *program, bool minus)
{
    const size_t words = size_divide_up(starts->length, 64);
    const size_t rim = size_divide_up(program->reach, 64);
    const size_t before = minus ? rim : 0;
    uint64_t *const marks = reserve_words(&starts->marks, words + 1);
    uint64_t *const room = reserve_words(&starts->planes, program->planes * PLANE_WORDS);
    uint64_t *planes[SIMD_MOST_PROGRAM_PLANES];
    bool any = false;
    for (size_t plane = 0; plane < program->planes; plane++)
        planes[plane] = room + plane * PLANE_WORDS + RIM_WORDS;
    memset(room + (size_t)PLANE_FULL * PLANE_WORDS, 0xff, PLANE_WORDS * sizeof *room);
    for (size_t first = 0; first < words; first += BLOCK_WORDS) {
        const size_t count = size_min(BLOCK_WORDS, words - first);
        planes[PLANE_HIGH] = words_of(&starts->codes) + RIM_WORDS + first - before;
        planes[PLANE_LOW] = planes[PLANE_HIGH] + starts->stride;
        any |= starts->kernels->run_operations(program->operations, program->count, planes,
                                               count + rim);
        memcpy(marks + first, planes[PLANE_FIRST_FREE] + before, count * sizeof *marks);
    }
    starts->minus = minus;
    return any;
}

static size_t next_mark(const uint64_t *marks, size_t from, size_t to)
{
    size_t word = from / 64;
    uint64_t bits = marks[word] & UINT64_MAX << from % 64;
    while (bits == 0 && ++word * 64 < to)
        bits = marks[word];
    return bits != 0 ? word * 64 + (size_t)__builtin_ctzll(bits) : to;
}

/* As next_mark, but `from`, `to` and the result count backward from the letter at `last`. */
static size_t previous_mark(const uint64_t *marks, size_t from, size_t to, size_t last)
{
    size_t word = (last - from) / 64;
    uint64_t bits = marks[word] & UINT64_MAX >> (63 - (last - from) % 64);
    while (bits == 0 && word * 64 > last + 1 - to)
        bits = marks[--word];
    return bits != 0 ? last - (word * 64 + 63 - (size_t)__builtin_clzll(bits)) : to;
}

size_t starts_next(const struct starts *starts, size_t from, size_t to)
{
    const uint64_t *const marks = words_of(&starts->marks);
    if (from >= to)
        return to;
    return starts->minus ? previous_mark(marks, from, to, starts->length - 1)
                         : next_mark(marks, from, to);
}
