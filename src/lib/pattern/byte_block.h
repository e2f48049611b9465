/* Sixteen bytes that are compared at once, in the compiler's own vectors. Patterns and cells are
 * too short to be worth a call to a kernel. A comparison gives 0xff for each byte that agrees. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/span.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef uint8_t byte_block __attribute__((vector_size(16)));

static inline byte_block block_load(const uint8_t *bytes)
{
    byte_block block;
    memcpy(&block, bytes, sizeof block);
    return block;
}

/* The text's bytes from `at` on, with zeros past its end. */
static inline byte_block block_at(struct span text, size_t at)
{
    if (at + sizeof(byte_block) <= text.length)
        return block_load(text.bytes + at);
    byte_block block = {0};
    memcpy(&block, text.bytes + at, text.length - at);
    return block;
}

/* A bit for each byte of a comparison, with the first byte's lowest. */
static inline unsigned block_bits(byte_block compared)
{
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)compared);
#else
    /* The product gathers the top bit of each of a word's bytes in its top byte. */
    const uint64_t gather = 0x0002040810204081U;
    uint64_t words[2];
    compared &= 0x80;
    memcpy(words, &compared, sizeof words);
    return (unsigned)(words[0] * gather >> 56 | words[1] * gather >> 56 << 8);
#endif
}

static inline unsigned block_line_ends(byte_block block)
{
    return block_bits((byte_block)((block == '\n') | (block == '\r')));
}

/* Capitalises the letters, and garbles all else into bytes that are no letters. */
static inline byte_block block_capitals(byte_block block)
{
    return block & (uint8_t) ~('a' - 'A');
}

static inline bool block_is_acgt(byte_block block)
{
    return block_bits((byte_block)((block == 'A') | (block == 'C') | (block == 'G') |
                                   (block == 'T'))) == UINT16_MAX;
}

/* Whether the text is a block or more of A, C, G and T, in either case. */
static inline bool block_is_all_acgt(struct span text)
{
    if (text.length < sizeof(byte_block))
        return false;
    const size_t last = text.length - sizeof(byte_block);
    for (size_t at = 0; at < last; at += sizeof(byte_block)) {
        if (!block_is_acgt(block_capitals(block_load(text.bytes + at))))
            return false;
    }
    return block_is_acgt(block_capitals(block_load(text.bytes + last)));
}
