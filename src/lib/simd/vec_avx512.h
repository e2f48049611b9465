/* The vector operations in AVX-512 (F, BW and VL). They are built twice: processors since Ice Lake
 * also have VBMI2, which compresses bytes and shifts across words. Included by vec.h alone. */
#pragma once

#include <immintrin.h>

#define VEC_NAME "avx512"
#ifdef __AVX512VBMI2__
#define KERNEL(name) simd_##name##_vbmi2
#define VEC_HAS_COMPRESS
#else
#define KERNEL(name) simd_##name##_avx512
#endif

enum {
    VEC_WORDS = 8,
    VEC_KEYS = 16,
};

typedef uint64_t vec_bits __attribute__((vector_size(64)));
typedef __m512i vec_block;
typedef __m512i vec_table;
typedef uint32_t vec_keys __attribute__((vector_size(64)));
typedef struct {
    vec_keys words;
    vec_keys shifts;
} vec_key_layout;

#define TERNARY(first, second, third, truth_table)                                                 \
    ((vec_bits)_mm512_ternarylogic_epi64((__m512i)(first), (__m512i)(second), (__m512i)(third),    \
                                         truth_table))

VEC_INLINE bool bits_any(vec_bits bits)
{
    return _mm512_test_epi64_mask((__m512i)bits, (__m512i)bits) != 0;
}

VEC_INLINE vec_bits bits_funnel(vec_bits low, vec_bits high, uint64_t shift)
{
    const __m512i shifts = _mm512_set1_epi64((long long)shift);
#ifdef __AVX512VBMI2__
    return (vec_bits)_mm512_shrdv_epi64((__m512i)low, (__m512i)high, shifts);
#else
    return (vec_bits)_mm512_srlv_epi64((__m512i)low, shifts) |
           (vec_bits)_mm512_sllv_epi64((__m512i)high, (__m512i)(64 - (vec_bits)shifts));
#endif
}

VEC_INLINE vec_bits bits_or3(vec_bits first, vec_bits second, vec_bits third)
{
    return TERNARY(first, second, third, 0xfe);
}

VEC_INLINE vec_bits bits_select(vec_bits mask, vec_bits set, vec_bits clear)
{
    return TERNARY(set, clear, mask, 0xe4);
}

VEC_INLINE vec_bits bits_add(vec_bits *sum, vec_bits first, vec_bits second)
{
    const vec_bits carry = TERNARY(first, second, *sum, 0xe8);
    *sum = TERNARY(*sum, first, second, 0x96);
    return carry;
}

VEC_INLINE void bytes_reverse(const uint8_t *bytes, uint8_t *target)
{
    const __m512i order =
        _mm512_broadcast_i32x4(_mm_set_epi64x(0x0001020304050607, 0x08090a0b0c0d0e0f));
    const __m512i quarters = _mm512_shuffle_epi8(_mm512_loadu_si512(bytes), order);
    _mm512_storeu_si512(target, _mm512_shuffle_i64x2(quarters, quarters, _MM_SHUFFLE(0, 1, 2, 3)));
}

VEC_INLINE vec_block block_load(const uint8_t *bytes)
{
    return _mm512_loadu_si512(bytes);
}

VEC_INLINE vec_block block_or(vec_block block, uint8_t byte)
{
    return _mm512_or_si512(block, _mm512_set1_epi8((char)byte));
}

VEC_INLINE uint64_t block_top_bits(vec_block block)
{
    return _mm512_movepi8_mask(block);
}

VEC_INLINE vec_block block_raise(vec_block block)
{
    return _mm512_add_epi8(block, block);
}

VEC_INLINE uint64_t block_equal(vec_block block, uint8_t byte)
{
    return _mm512_cmpeq_epi8_mask(block, _mm512_set1_epi8((char)byte));
}

VEC_INLINE uint64_t blocks_equal(vec_block one, vec_block other)
{
    return _mm512_cmpeq_epi8_mask(one, other);
}

typedef uint16_t vec_ranks __attribute__((vector_size(64)));

VEC_INLINE vec_ranks ranks_add(vec_ranks one, vec_ranks other)
{
    return (vec_ranks)_mm512_adds_epu16((__m512i)one, (__m512i)other);
}

VEC_INLINE vec_ranks ranks_min(vec_ranks one, vec_ranks other)
{
    return (vec_ranks)_mm512_min_epu16((__m512i)one, (__m512i)other);
}

VEC_INLINE uint64_t block_between(vec_block block, uint8_t low, uint8_t high)
{
    return _mm512_cmple_epu8_mask(_mm512_sub_epi8(block, _mm512_set1_epi8((char)low)),
                                  _mm512_set1_epi8((char)(high - low)));
}

#ifdef VEC_HAS_COMPRESS
/* Stores the bytes in `kept` side by side. Compressing straight to memory is slow on AMD. */
VEC_INLINE void block_compress(vec_block block, uint64_t kept, uint8_t *target)
{
    _mm512_storeu_si512(target, _mm512_mask_compress_epi8(block, kept, block));
}
#endif

VEC_INLINE vec_table table_load(const uint8_t table[16])
{
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table));
}

VEC_INLINE vec_block block_look_up(vec_block block, vec_table table)
{
    return _mm512_shuffle_epi8(table, block);
}

VEC_INLINE void block_pack(vec_block block, uint8_t *packed)
{
    const __m512i pairs = _mm512_maddubs_epi16(block, _mm512_set1_epi16(0x0401));
    const __m512i quads = _mm512_madd_epi16(pairs, _mm512_set1_epi32(0x00100001));
    _mm_storeu_si128((__m128i *)packed, _mm512_cvtepi32_epi8(quads));
}

VEC_INLINE vec_key_layout keys_layout(unsigned stride_bits)
{
    const vec_keys bits =
        (vec_keys){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} * stride_bits;
    return (vec_key_layout){bits >> 5, bits & 31};
}

VEC_INLINE vec_keys keys_load(const uint8_t *packed, vec_key_layout layout)
{
    /* The index words + 1 wraps around only at a stride of 32 bits. The shift is then 0, so `high`
     * adds nothing. */
    const __m512i words = block_load(packed);
    const __m512i low = _mm512_permutexvar_epi32((__m512i)layout.words, words);
    const __m512i high = _mm512_permutexvar_epi32((__m512i)(layout.words + 1), words);

#ifdef __AVX512VBMI2__
    return (vec_keys)_mm512_shrdv_epi32(low, high, (__m512i)layout.shifts);
#else
    return (vec_keys)_mm512_srlv_epi32(low, (__m512i)layout.shifts) |
           (vec_keys)_mm512_sllv_epi32(high, (__m512i)(32 - layout.shifts));
#endif
}

VEC_INLINE vec_keys keys_shift_right(vec_keys keys, unsigned shift)
{
    return (vec_keys)_mm512_srlv_epi32((__m512i)keys, _mm512_set1_epi32((int)shift));
}

VEC_INLINE uint64_t keys_in_words(vec_keys hashes, vec_keys words, unsigned word_shift)
{
    const __m512i first =
        _mm512_rorv_epi32((__m512i)words, (__m512i)keys_shift_right(hashes, word_shift - 5));
    const __m512i second =
        _mm512_rorv_epi32((__m512i)words, (__m512i)keys_shift_right(hashes, word_shift - 10));
    return _mm512_test_epi32_mask(_mm512_and_si512(first, second), _mm512_set1_epi32(1));
}
