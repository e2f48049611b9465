/* The vector operations in plain C, eight bytes to a word. Included by vec.h alone. */
#pragma once

#include "base/word.h"

#define KERNEL(name) simd_##name##_portable
#define VEC_NAME "portable"

enum {
    VEC_WORDS = 1,
    VEC_KEYS = 4,
};

/* Words side by side, for C's bitwise operators and shifts. */
typedef uint64_t vec_bits;

/* SIMD_BLOCK bytes. Tests on a block give a mask with a bit per byte. */
typedef struct {
    uint64_t words[8];
} vec_block;

/* A table of 16 bytes. */
typedef const uint8_t *vec_table;

/* VEC_KEYS 32-bit numbers, for C's operators, and where each starts in packed text. */
typedef uint32_t vec_keys __attribute__((vector_size(4 * VEC_KEYS)));
typedef unsigned vec_key_layout;

VEC_INLINE bool bits_any(vec_bits bits)
{
    return bits != 0;
}

/* Each word of `low`, shifted right, filled from the same word of `high`. */
VEC_INLINE vec_bits bits_funnel(vec_bits low, vec_bits high, uint64_t shift)
{
    return low >> shift | high << 1 << (63 - shift);
}

/* Copies 16 bytes, or a vector if that is more, in reverse order. */
VEC_INLINE void bytes_reverse(const uint8_t *bytes, uint8_t *target)
{
    word_store(target, __builtin_bswap64(word_load(bytes + 8)));
    word_store(target + 8, __builtin_bswap64(word_load(bytes)));
}

VEC_INLINE vec_block block_load(const uint8_t *bytes)
{
    vec_block block;
    memcpy(&block, bytes, sizeof block);
    return block;
}

VEC_INLINE vec_block block_or(vec_block block, uint8_t byte)
{
    for (unsigned word = 0; word < 8; word++)
        block.words[word] |= WORD_OF(byte);
    return block;
}

/* Which bytes have their top bit set. The multiplication gathers a word's eight top bits into its
 * highest byte. */
VEC_INLINE uint64_t block_top_bits(vec_block block)
{
    uint64_t mask = 0;
    for (unsigned word = 0; word < 8; word++)
        mask |= (block.words[word] & WORD_OF(0x80)) * 0x0002040810204081U >> 56 << 8 * word;
    return mask;
}

/* Moves each byte's bits up by one. What comes in at the bottom is unspecified. */
VEC_INLINE vec_block block_raise(vec_block block)
{
    for (unsigned word = 0; word < 8; word++)
        block.words[word] <<= 1;
    return block;
}

VEC_INLINE uint64_t block_equal(vec_block block, uint8_t byte)
{
    for (unsigned word = 0; word < 8; word++) {
        const uint64_t differing = block.words[word] ^ WORD_OF(byte);
        block.words[word] = ~(((differing & WORD_OF(0x7f)) + WORD_OF(0x7f)) | differing);
    }
    return block_top_bits(block);
}

VEC_INLINE uint64_t blocks_equal(vec_block one, vec_block other)
{
    for (unsigned word = 0; word < 8; word++)
        one.words[word] ^= other.words[word];
    return block_equal(one, 0);
}

/* Lanes of 16 bits, for C's operators. The compiler uses what vectors the baseline has. */
typedef uint16_t vec_ranks __attribute__((vector_size(16)));

/* Saturating addition: a sum that would overflow is all ones. */
VEC_INLINE vec_ranks ranks_add(vec_ranks one, vec_ranks other)
{
    return (one + other) | (vec_ranks)(one + other < one);
}

VEC_INLINE vec_ranks ranks_min(vec_ranks one, vec_ranks other)
{
    return other ^ ((one ^ other) & (vec_ranks)(one < other));
}

/* Which bytes lie in [low, high], both of which are ASCII. */
VEC_INLINE uint64_t block_between(vec_block block, uint8_t low, uint8_t high)
{
    for (unsigned word = 0; word < 8; word++)
        block.words[word] = word_between(block.words[word], low, high);
    return block_top_bits(block);
}

VEC_INLINE vec_table table_load(const uint8_t table[16])
{
    return table;
}

/* Replaces each ASCII byte with the table's entry for its low four bits. Any other byte becomes
 * zero or some entry of the table, depending on the instruction set. */
VEC_INLINE vec_block block_look_up(vec_block block, vec_table table)
{
    uint8_t bytes[SIMD_BLOCK];
    memcpy(bytes, &block, sizeof bytes);
    for (unsigned at = 0; at < SIMD_BLOCK; at++)
        bytes[at] = table[bytes[at] & 15];
    return block_load(bytes);
}

/* Stores the low two bits of each byte, whose other bits are zero, in 16 bytes. */
VEC_INLINE void block_pack(vec_block block, uint8_t *packed)
{
    for (size_t word = 0; word < 8; word++) {
        uint64_t pairs = block.words[word];
        pairs = (pairs | pairs >> 6) & 0x000f000f000f000fU;
        pairs |= pairs >> 12;
        packed[2 * word] = (uint8_t)pairs;
        packed[2 * word + 1] = (uint8_t)(pairs >> 32);
    }
}

VEC_INLINE vec_key_layout keys_layout(unsigned stride_bits)
{
    return stride_bits;
}

/* Lane i is the 32 bits that start i strides into `packed`. */
VEC_INLINE vec_keys keys_load(const uint8_t *packed, vec_key_layout layout)
{
    vec_keys keys = {0};
    for (unsigned lane = 0; lane < VEC_KEYS; lane++)
        keys[lane] = (uint32_t)(word_load(packed + lane * layout / 8) >> lane * layout % 8);
    return keys;
}

VEC_INLINE vec_keys keys_shift_right(vec_keys keys, unsigned shift)
{
    return keys >> shift;
}

/* A bit per lane: whether its word of the bitmap has the hash's key_bits(). */
VEC_INLINE uint64_t keys_in_words(vec_keys hashes, vec_keys words, unsigned word_shift)
{
    uint64_t mask = 0;
    for (unsigned lane = 0; lane < VEC_KEYS; lane++)
        mask |= (uint64_t)((key_bits(hashes[lane], word_shift) & ~words[lane]) == 0) << lane;
    return mask;
}
