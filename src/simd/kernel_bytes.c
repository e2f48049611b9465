/* Kernels for parsing: they work on input as it was read. */
#include "simd/vec.h"

/* The bits of a block that lie within the `left` bytes that remain. */
VEC_INLINE uint64_t within(size_t left)
{
    return left >= SIMD_BLOCK ? UINT64_MAX : ((uint64_t)1 << left) - 1;
}

VEC_INLINE uint64_t block_letters(vec_block block)
{
    return block_between(block, '!', '~') & ~block_between(block, '0', '9');
}

/* A plain memcpy of this size may be split into narrower moves. */
VEC_INLINE void block_copy(const uint8_t *source, uint8_t *target)
{
#pragma GCC unroll 8
    for (size_t at = 0; at < SIMD_BLOCK; at += sizeof(vec_bits)) {
        vec_bits bits;
        memcpy(&bits, source + at, sizeof bits);
        memcpy(target + at, &bits, sizeof bits);
    }
}

/* Appends the bytes of a block that are in `kept`, and returns the new end of the target. */
VEC_INLINE uint8_t *keep_bytes(const uint8_t *source, uint64_t kept, uint8_t *target)
{
#ifdef VEC_HAS_COMPRESS
    block_compress(block_load(source), kept, target);
#else
    /* A block is mostly one or two runs of letters, so each run is copied with a block's width. */
    uint8_t *next = target;
    for (uint64_t left = kept; left != 0; left &= left + (left & -left)) {
        const unsigned first = (unsigned)__builtin_ctzll(left);
        block_copy(source + first, next);
        next += __builtin_popcountll(left & ~(left + (left & -left)));
    }
#endif
    return target + __builtin_popcountll(kept);
}

/* The same for all but the bytes in `ends`. Without a branch for the usual one or none: the whole
 * block is copied, and then what follows the first newline is copied over it. */
VEC_INLINE uint8_t *drop_newlines(const uint8_t *source, uint64_t ends, uint8_t *target)
{
#ifndef VEC_HAS_COMPRESS
    const size_t first = (size_t)__builtin_ctzll(ends | (uint64_t)1 << 63) + (ends == 0);
    if (__builtin_expect((ends & (ends - 1)) == 0, 1)) {
        block_copy(source, target);
        block_copy(source + first + 1, target + first);
        return target + SIMD_BLOCK - (ends != 0);
    }
#endif
    return keep_bytes(source, ~ends, target);
}

/* Most blocks hold just letters and a newline or two, which takes only two tests to see. */
VEC_INLINE size_t copy_usual_blocks(const uint8_t *source, size_t at, size_t length, uint8_t **next,
                                    size_t *newlines)
{
    for (; at + SIMD_BLOCK <= length; at += SIMD_BLOCK) {
        const vec_block block = block_load(source + at);
        const uint64_t letters = block_between(block, 'A', 'z');
        const uint64_t ends = block_equal(block, '\n');
        if (__builtin_expect(~(letters | ends) != 0, 0))
            break;
        *next = drop_newlines(source + at, ends, *next);
        *newlines += (size_t)__builtin_popcountll(ends);
    }
    return at;
}

void KERNEL(copy_letters)(const uint8_t *source, size_t length, uint8_t *target,
                          struct letters_copied *result)
{
    uint8_t *next = target;
    size_t newlines = 0;
    for (size_t at = 0;; at += SIMD_BLOCK) {
        at = copy_usual_blocks(source, at, length, &next, &newlines);
        const vec_block block = block_load(source + at);
        const uint64_t stops = block_equal(block, '>') | block_equal(block, ';') |
                               block_equal(block, '#') | ~within(length - at);
        const uint64_t before = (stops - 1) & ~stops;
        next = keep_bytes(source + at, block_letters(block) & before, next);
        newlines += (size_t)__builtin_popcountll(block_equal(block, '\n') & before);
        if (stops != 0) {
            *result = (struct letters_copied){at + (size_t)__builtin_ctzll(stops),
                                              (size_t)(next - target), newlines};
            return;
        }
    }
}

/* The first newline from `at` on, or something that is not below `length`. */
VEC_INLINE size_t find_newline(const uint8_t *source, size_t at, size_t length)
{
    for (; at < length; at += SIMD_BLOCK) {
        const uint64_t ends = block_equal(block_load(source + at), '\n');
        if (ends != 0)
            return at + (size_t)__builtin_ctzll(ends);
    }
    return at;
}

/* How many bytes in a row lie in [low, high]; it may count past `length`, but stops soon after. */
VEC_INLINE size_t run_between(const uint8_t *source, size_t length, uint8_t low, uint8_t high,
                              uint8_t *copy)
{
    size_t at = 0;
    for (; at < length; at += SIMD_BLOCK) {
        const uint64_t others = ~block_between(block_load(source + at), low, high);
        if (copy != NULL)
            block_copy(source + at, copy + at);
        if (others != 0)
            return at + (size_t)__builtin_ctzll(others);
    }
    return at;
}

/* Just past the line end at `at`, or `length` and more if there is none. */
VEC_INLINE size_t past_line_end(const uint8_t *source, size_t at, size_t length)
{
    if (__builtin_expect(at < length && source[at] == '\n', 1))
        return at + 1;
    return at + 1 < length && source[at] == '\r' && source[at + 1] == '\n' ? at + 2 : length + 1;
}

bool KERNEL(copy_plain_read)(const uint8_t *source, size_t length, uint8_t *target,
                             struct plain_read *read)
{
    const size_t sequence = find_newline(source, 0, length) + 1;
    if (sequence >= length || source[0] != '@')
        return false;
    const size_t letters = run_between(source + sequence, length - sequence, 'A', 'z', target);
    const size_t plus = past_line_end(source, sequence + letters, length);
    if (plus + 2 >= length || source[plus] != '+')
        return false;
    size_t quality = plus + 2;
    if (__builtin_expect(source[plus + 1] != '\n', 0))
        quality = find_newline(source, plus, length) + 1;
    if (quality >= length ||
        run_between(source + quality, length - quality, '!', '~', NULL) != letters)
        return false;
    *read = (struct plain_read){sequence - 1 - (source[sequence - 2] == '\r'), letters,
                                past_line_end(source, quality + letters, length)};
    return read->length <= length;
}

void KERNEL(survey_text)(const uint8_t *bytes, size_t length, struct text_survey *survey)
{
    size_t newlines = 0;
    uint64_t returns = 0;
    uint64_t zeros = 0;
    for (size_t at = 0; at < length; at += SIMD_BLOCK) {
        const vec_block block = block_load(bytes + at);
        const uint64_t wanted = within(length - at);
        const uint64_t ends = block_equal(block, '\n');
        newlines += (size_t)__builtin_popcountll(ends & wanted);
        if (__builtin_expect(block_between(block, 0, '\r') != ends, 0)) {
            returns |= block_equal(block, '\r') & wanted;
            zeros |= block_equal(block, 0) & wanted;
        }
    }
    *survey = (struct text_survey){newlines, returns != 0, zeros != 0};
}

size_t KERNEL(count_byte)(const uint8_t *bytes, size_t length, uint8_t wanted)
{
    size_t count = 0;
    size_t at = 0;
    for (; at + SIMD_BLOCK <= length; at += SIMD_BLOCK)
        count += (size_t)__builtin_popcountll(block_equal(block_load(bytes + at), wanted));
    const uint64_t last = block_equal(block_load(bytes + at), wanted) & within(length - at);
    return count + (size_t)__builtin_popcountll(last);
}
