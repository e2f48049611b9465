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
    /* A block usually has only one or two runs of letters. Each is copied a whole block wide, and
     * the next copy overwrites the excess. */
    uint8_t *next = target;
    for (uint64_t left = kept; left != 0; left &= left + (left & -left)) {
        const unsigned first = (unsigned)__builtin_ctzll(left);
        block_copy(source + first, next);
        next += __builtin_popcountll(left & ~(left + (left & -left)));
    }
#endif
    return target + __builtin_popcountll(kept);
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
                              bool copies, uint8_t *copy)
{
    size_t at = 0;
    for (; at < length; at += SIMD_BLOCK) {
        const uint64_t others = ~block_between(block_load(source + at), low, high);
        if (copies)
            block_copy(source + at, copy + at);
        if (others != 0)
            return at + (size_t)__builtin_ctzll(others);
    }
    return at;
}

/* Returns the offset just past the LF or CRLF at `at`, or more than `length` if there is none. */
VEC_INLINE size_t past_line_end(const uint8_t *source, size_t at, size_t length)
{
    if (__builtin_expect(at < length && source[at] == '\n', 1))
        return at + 1;
    return at + 1 < length && source[at] == '\r' && source[at + 1] == '\n' ? at + 2 : length + 1;
}

/* The progress of copy_letters: its offset in the source, and its place in the target. */
struct copying {
    size_t at;
    uint8_t *next;
    size_t newlines;
};

/* Copies lines for as long as they hold only letters and have the given width. Each line's position
 * is predicted from the width and checked afterwards, so the processor can load the next line
 * without waiting for this one. */
VEC_INLINE struct copying copy_even_lines(const uint8_t *source, size_t length,
                                          struct copying copying, size_t whole_blocks, size_t width,
                                          size_t line_size)
{
    const size_t last = whole_blocks * SIMD_BLOCK;
    const uint64_t past_letters = UINT64_MAX << (width - last);
    const uint8_t first_end = line_size == width + 1 ? '\n' : '\r';
    for (; copying.at + line_size <= length; copying.at += line_size) {
        const uint8_t *const line = source + copying.at;
        uint64_t letters = block_between(block_load(line + last), 'A', 'z') | past_letters;
        for (size_t at = 0; at < last; at += SIMD_BLOCK) {
            letters &= block_between(block_load(line + at), 'A', 'z');
            block_copy(line + at, copying.next + at);
        }
        block_copy(line + last, copying.next + last);
        if (letters != UINT64_MAX || line[width] != first_end || line[line_size - 1] != '\n')
            break;
        copying.next += width;
        copying.newlines++;
    }
    return copying;
}

/* Copies lines that hold only letters, and then any letters that start the first other line. */
VEC_INLINE struct copying copy_clean_lines(const uint8_t *source, size_t length,
                                           struct copying copying)
{
    for (;;) {
        const size_t left = length - copying.at;
        const size_t run = run_between(source + copying.at, left, 'A', 'z', true, copying.next);
        const size_t width = run < left ? run : left;
        const size_t line_size = past_line_end(source + copying.at, width, left);
        copying.next += width;
        if (line_size > left) {
            copying.at += width;
            return copying;
        }
        copying.at += line_size;
        copying.newlines++;
        if (width < SIMD_BLOCK)
            copying = copy_even_lines(source, length, copying, 0, width, line_size);
        else if (width < 2 * SIMD_BLOCK)
            copying = copy_even_lines(source, length, copying, 1, width, line_size);
    }
}

void KERNEL(copy_letters)(const uint8_t *source, size_t length, uint8_t *target,
                          struct letters_copied *result)
{
    struct copying copying = {0};
    uint64_t signs = 0;
    for (copying.next = target;; copying.at += SIMD_BLOCK) {
        copying = copy_clean_lines(source, length, copying);
        const vec_block block = block_load(source + copying.at);
        const uint64_t letters = block_letters(block);
        const uint64_t others = letters & ~block_between(block, 'A', 'z');
        uint64_t stops = block_equal(block, 0) | ~within(length - copying.at);
        /* GenBank's lines come here for their numbers and spaces, and need none of these tests. */
        if (others != 0)
            stops |= block_equal(block, '>') | block_equal(block, ';') | block_equal(block, '#') |
                     block_equal(block, '@');
        const uint64_t before = (stops - 1) & ~stops;
        const uint64_t kept = letters & before;
        signs |= others & before;
        copying.next = keep_bytes(source + copying.at, kept, copying.next);
        copying.newlines += (size_t)__builtin_popcountll(block_equal(block, '\n') & before);
        if (stops != 0) {
            *result =
                (struct letters_copied){.consumed = copying.at + (size_t)__builtin_ctzll(stops),
                                        .letters = (size_t)(copying.next - target),
                                        .newlines = copying.newlines,
                                        .signs = signs != 0};
            return;
        }
    }
}

VEC_INLINE bool copy_plain_read(const uint8_t *source, size_t length, uint8_t *target,
                                struct plain_read *read)
{
    const size_t sequence = find_newline(source, 0, length) + 1;
    if (sequence >= length || source[0] != '@')
        return false;
    const size_t letters =
        run_between(source + sequence, length - sequence, 'A', 'z', true, target);
    const size_t plus = past_line_end(source, sequence + letters, length);
    if (plus + 2 >= length || source[plus] != '+')
        return false;
    size_t quality = plus + 2;
    if (__builtin_expect(source[plus + 1] != '\n', 0))
        quality = find_newline(source, plus, length) + 1;
    if (quality >= length ||
        run_between(source + quality, length - quality, '!', '~', false, NULL) != letters)
        return false;
    *read = (struct plain_read){.header_end = sequence - 1 - (source[sequence - 2] == '\r'),
                                .letters = letters,
                                .length = past_line_end(source, quality + letters, length)};
    return read->length <= length;
}

size_t KERNEL(copy_plain_reads)(const uint8_t *source, size_t length, uint8_t *target,
                                struct plain_read *reads, size_t most)
{
    size_t count = 0;
    for (struct plain_read read; count < most && copy_plain_read(source, length, target, &read);
         reads[count++] = read) {
        source += read.length;
        length -= read.length;
        target += read.letters;
        *target++ = '\n';
    }
    return count;
}

VEC_INLINE void survey_block(vec_block block, uint64_t wanted, struct text_survey *survey)
{
    const uint64_t ends = block_equal(block, '\n');
    survey->newlines += (size_t)__builtin_popcountll(ends & wanted);
    if (__builtin_expect(block_between(block, 0, '\r') != ends, 0)) {
        survey->has_return |= (block_equal(block, '\r') & wanted) != 0;
        survey->has_zero |= (block_equal(block, 0) & wanted) != 0;
    }
}

void KERNEL(survey_text)(const uint8_t *bytes, size_t length, struct text_survey *survey)
{
    struct text_survey found = {0};
    size_t at = 0;
#pragma GCC unroll 2
    for (; at + SIMD_BLOCK <= length; at += SIMD_BLOCK)
        survey_block(block_load(bytes + at), UINT64_MAX, &found);
    survey_block(block_load(bytes + at), within(length - at), &found);
    *survey = found;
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
