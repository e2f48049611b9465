/* The vector operations in 64-bit NEON. Included by vec.h alone. */
#pragma once

#include <arm_neon.h>

#define KERNEL(name) simd_##name##_neon
#define VEC_NAME "neon"

enum {
    VEC_WORDS = 2,
    VEC_KEYS = 4,
};

typedef uint64x2_t vec_bits;
/* Byte i of a block is in val[i % 4]. In this de-interleaved layout, making a mask and packing
 * bases need only shifts. */
typedef uint8x16x4_t vec_block;
typedef uint8x16_t vec_table;
typedef uint32x4_t vec_keys;
typedef struct {
    uint8x16_t bytes;
    int32x4_t shifts;
} vec_key_layout;

VEC_INLINE bool bits_any(vec_bits bits)
{
    return vmaxvq_u32(vreinterpretq_u32_u64(bits)) != 0;
}

VEC_INLINE vec_bits bits_funnel(vec_bits low, vec_bits high, uint64_t shift)
{
    return vshlq_u64(low, vdupq_n_s64(-(int64_t)shift)) |
           vshlq_u64(high, vdupq_n_s64(64 - (int64_t)shift));
}

VEC_INLINE void bytes_reverse(const uint8_t *bytes, uint8_t *target)
{
    const uint8x16_t halves = vrev64q_u8(vld1q_u8(bytes));
    vst1q_u8(target, vextq_u8(halves, halves, 8));
}

VEC_INLINE vec_block block_load(const uint8_t *bytes)
{
    return vld4q_u8(bytes);
}

#define EACH_QUARTER(operation, block, operand)                                                    \
    ((vec_block){{operation((block).val[0], operand), operation((block).val[1], operand),          \
                  operation((block).val[2], operand), operation((block).val[3], operand)}})

VEC_INLINE vec_block block_or(vec_block block, uint8_t byte)
{
    return EACH_QUARTER(vorrq_u8, block, vdupq_n_u8(byte));
}

/* NEON has no instruction for this. The top bits of four consecutive bytes are gathered into both
 * halves of one byte. A narrowing shift then joins one half from each of two neighbouring bytes. */
VEC_INLINE uint64_t block_top_bits(vec_block answers)
{
    const uint8x16_t low = vsriq_n_u8(answers.val[1], answers.val[0], 1);
    const uint8x16_t high = vsriq_n_u8(answers.val[3], answers.val[2], 1);
    const uint8x16_t four = vsriq_n_u8(high, low, 2);
    const uint8x8_t mask = vshrn_n_u16(vreinterpretq_u16_u8(vsriq_n_u8(four, four, 4)), 4);
    return vget_lane_u64(vreinterpret_u64_u8(mask), 0);
}

VEC_INLINE vec_block block_raise(vec_block block)
{
    return EACH_QUARTER(vshlq_u8, block, vdupq_n_s8(1));
}

VEC_INLINE uint64_t block_equal(vec_block block, uint8_t byte)
{
    return block_top_bits(EACH_QUARTER(vceqq_u8, block, vdupq_n_u8(byte)));
}

VEC_INLINE uint64_t blocks_equal(vec_block one, vec_block other)
{
    return block_top_bits(
        (vec_block){{vceqq_u8(one.val[0], other.val[0]), vceqq_u8(one.val[1], other.val[1]),
                     vceqq_u8(one.val[2], other.val[2]), vceqq_u8(one.val[3], other.val[3])}});
}

typedef uint16_t vec_ranks __attribute__((vector_size(16)));

VEC_INLINE vec_ranks ranks_add(vec_ranks one, vec_ranks other)
{
    return (vec_ranks)vqaddq_u16((uint16x8_t)one, (uint16x8_t)other);
}

VEC_INLINE vec_ranks ranks_min(vec_ranks one, vec_ranks other)
{
    return (vec_ranks)vminq_u16((uint16x8_t)one, (uint16x8_t)other);
}

VEC_INLINE uint64_t block_between(vec_block block, uint8_t low, uint8_t high)
{
    const vec_block moved = EACH_QUARTER(vsubq_u8, block, vdupq_n_u8(low));
    return block_top_bits(EACH_QUARTER(vcleq_u8, moved, vdupq_n_u8((uint8_t)(high - low))));
}

VEC_INLINE vec_table table_load(const uint8_t table[16])
{
    return vld1q_u8(table);
}

VEC_INLINE uint8x16_t quarter_look_up(uint8x16_t bytes, vec_table table)
{
    return vqtbl1q_u8(table, vandq_u8(bytes, vdupq_n_u8(15)));
}

VEC_INLINE vec_block block_look_up(vec_block block, vec_table table)
{
    return EACH_QUARTER(quarter_look_up, block, table);
}

VEC_INLINE void block_pack(vec_block block, uint8_t *packed)
{
    vst1q_u8(packed, vsliq_n_u8(vsliq_n_u8(block.val[0], block.val[1], 2),
                                vsliq_n_u8(block.val[2], block.val[3], 2), 4));
}

VEC_INLINE vec_key_layout keys_layout(unsigned stride_bits)
{
    const vec_keys bits = (vec_keys){0, 1, 2, 3} * stride_bits;
    return (vec_key_layout){vreinterpretq_u8_u32((bits >> 5) * 0x04040404U + 0x03020100U),
                            vreinterpretq_s32_u32(bits & 31)};
}

VEC_INLINE vec_keys keys_load(const uint8_t *packed, vec_key_layout layout)
{
    const vec_keys low = vreinterpretq_u32_u8(vqtbl1q_u8(vld1q_u8(packed), layout.bytes));
    const vec_keys high = vreinterpretq_u32_u8(vqtbl1q_u8(vld1q_u8(packed + 4), layout.bytes));
    return vshlq_u32(low, -layout.shifts) | vshlq_u32(high, 32 - layout.shifts);
}

VEC_INLINE vec_keys keys_shift_right(vec_keys keys, unsigned shift)
{
    return keys >> shift;
}

VEC_INLINE uint64_t keys_in_words(vec_keys hashes, vec_keys words, unsigned word_shift)
{
    const vec_keys first = words >> (hashes >> (word_shift - 5) & 31);
    const vec_keys second = words >> (hashes >> (word_shift - 10) & 31);
    return vaddvq_u32((first & second & 1) << (vec_keys){0, 1, 2, 3});
}
