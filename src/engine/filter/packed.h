/* The dna that a scan covers, at two bits a letter. Every byte packs as some base, so a bit plane
 * beside it can mark those that are not A, C, G or T. */
#pragma once

#include "base/buffer.h"
#include "base/word.h"
#include "engine/engine.h"

enum {
    PACKED_WORD_LETTERS = 32,
    PACKED_LEAD =
        64, /* letters before the scan's range that may be read, as noise if the text has none */
};

#define PACKED_LOW_BITS 0x5555555555555555U

/* All zeros is an empty one, and its buffers are reused. Offsets are the text's. */
struct packed_text {
    const struct simd_kernels *kernels;
    const uint8_t *text;
    size_t from;
    size_t to;
    size_t origin; /* the offset of the first packed letter, modulo 2^64 */
    struct buffer bases;
    struct buffer odd;
    bool has_bases;
    bool has_odd;
};

void packed_free(struct packed_text *packed);

/* Covers the scan's range and `reach` letters more. Nothing is packed until it is asked for. */
void packed_aim(struct packed_text *packed, const struct scan *scan, size_t reach);
void packed_need_bases(struct packed_text *packed);
void packed_need_odd(struct packed_text *packed);

/* 64 bits from any bit on. */
static inline uint64_t packed_bits(const uint8_t *bytes, size_t bit)
{
    return word_load(bytes + bit / 8) >> bit % 8 | (uint64_t)bytes[bit / 8 + 8] << 1
                                                                                << (63 - bit % 8);
}

/* The 32 letters from `at` on, with the first at the bottom. */
static inline uint64_t packed_letters(const struct packed_text *packed, size_t at)
{
    return packed_bits(packed->bases.bytes, 2 * (at - packed->origin));
}

/* Whether up to 32 letters are all A, C, G or T, and within the text. */
static inline bool packed_is_plain(const struct packed_text *packed, size_t at, unsigned count)
{
    const size_t bit = at - packed->origin;
    return word_load(packed->odd.bytes + bit / 8) >> bit % 8 << (64 - count) == 0;
}

/* The low bit of each pair in which two words of letters differ. */
static inline uint64_t packed_differences(uint64_t one, uint64_t other)
{
    return ((one ^ other) | (one ^ other) >> 1) & PACKED_LOW_BITS;
}

/* Counts such bits. Without -mpopcnt the builtin is a call, and this needs only its later sums. */
static inline unsigned packed_count(uint64_t low_bits)
{
    const uint64_t fours = (low_bits + (low_bits >> 2)) & 0x3333333333333333U;
    return (unsigned)(((fours + (fours >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}
