/* The vector operations in AVX2. Included by vec.h alone. */
#pragma once

#include <immintrin.h>

#define KERNEL(name) simd_##name##_avx2
#define VEC_NAME "avx2"

enum {
    VEC_WORDS = 4,
    VEC_KEYS = 8,
};

typedef uint64_t vec_bits __attribute__((vector_size(32)));
typedef struct {
    __m256i low;
    __m256i high;
} vec_block;
typedef __m256i vec_table;
typedef uint32_t vec_keys __attribute__((vector_size(32)));
typedef struct {
    vec_keys words;
    vec_keys shifts;
} vec_key_layout;

VEC_INLINE bool bits_any(vec_bits bits)
{
    return !_mm256_testz_si256((__m256i)bits, (__m256i)bits);
}

VEC_INLINE vec_bits bits_funnel(vec_bits low, vec_bits high, uint64_t shift)
{
    const __m256i right = _mm256_set1_epi64x((long long)shift);
    const __m256i left = _mm256_sub_epi64(_mm256_set1_epi64x(64), right);
    return (vec_bits)_mm256_or_si256(_mm256_srlv_epi64((__m256i)low, right),
                                     _mm256_sllv_epi64((__m256i)high, left));
}

VEC_INLINE void bytes_reverse(const uint8_t *bytes, uint8_t *target)
{
    const __m256i order =
        _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0001020304050607, 0x08090a0b0c0d0e0f));
    const __m256i halves = _mm256_shuffle_epi8(_mm256_loadu_si256((const __m256i *)bytes), order);
    _mm256_storeu_si256((__m256i *)target,
                        _mm256_permute4x64_epi64(halves, _MM_SHUFFLE(1, 0, 3, 2)));
}

VEC_INLINE vec_block block_load(const uint8_t *bytes)
{
    return (vec_block){_mm256_loadu_si256((const __m256i *)bytes),
                       _mm256_loadu_si256((const __m256i *)(bytes + 32))};
}

VEC_INLINE vec_block block_or(vec_block block, uint8_t byte)
{
    const __m256i bytes = _mm256_set1_epi8((char)byte);
    return (vec_block){_mm256_or_si256(block.low, bytes), _mm256_or_si256(block.high, bytes)};
}

VEC_INLINE uint64_t top_bits(__m256i low, __m256i high)
{
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)_mm256_movemask_epi8(high) << 32;
}

VEC_INLINE uint64_t block_top_bits(vec_block block)
{
    return top_bits(block.low, block.high);
}

VEC_INLINE vec_block block_raise(vec_block block)
{
    return (vec_block){_mm256_add_epi8(block.low, block.low),
                       _mm256_add_epi8(block.high, block.high)};
}

VEC_INLINE uint64_t block_equal(vec_block block, uint8_t byte)
{
    const __m256i bytes = _mm256_set1_epi8((char)byte);
    return top_bits(_mm256_cmpeq_epi8(block.low, bytes), _mm256_cmpeq_epi8(block.high, bytes));
}

VEC_INLINE uint64_t blocks_equal(vec_block one, vec_block other)
{
    return top_bits(_mm256_cmpeq_epi8(one.low, other.low), _mm256_cmpeq_epi8(one.high, other.high));
}

typedef uint16_t vec_ranks __attribute__((vector_size(32)));

VEC_INLINE vec_ranks ranks_add(vec_ranks one, vec_ranks other)
{
    return (vec_ranks)_mm256_adds_epu16((__m256i)one, (__m256i)other);
}

VEC_INLINE vec_ranks ranks_min(vec_ranks one, vec_ranks other)
{
    return (vec_ranks)_mm256_min_epu16((__m256i)one, (__m256i)other);
}

VEC_INLINE uint64_t block_between(vec_block block, uint8_t low, uint8_t high)
{
    /* AVX2 compares only signed bytes. Adding an offset moves the range to the lowest signed
     * values, so that one comparison tests both bounds. */
    const __m256i move = _mm256_set1_epi8((char)(0x80 - low));
    const __m256i bound = _mm256_set1_epi8((char)(0x81 + high - low));
    return top_bits(_mm256_cmpgt_epi8(bound, _mm256_add_epi8(block.low, move)),
                    _mm256_cmpgt_epi8(bound, _mm256_add_epi8(block.high, move)));
}

VEC_INLINE vec_table table_load(const uint8_t table[16])
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)table));
}

VEC_INLINE vec_block block_look_up(vec_block block, vec_table table)
{
    return (vec_block){_mm256_shuffle_epi8(table, block.low),
                       _mm256_shuffle_epi8(table, block.high)};
}

VEC_INLINE void block_pack(vec_block block, uint8_t *packed)
{
    const __m256i weights = _mm256_set1_epi16(0x0401);
    const __m256i pairs = _mm256_packus_epi16(_mm256_maddubs_epi16(block.low, weights),
                                              _mm256_maddubs_epi16(block.high, weights));
    const __m256i quads = _mm256_maddubs_epi16(pairs, _mm256_set1_epi16(0x1001));
    const __m128i mixed =
        _mm_packus_epi16(_mm256_castsi256_si128(quads), _mm256_extracti128_si256(quads, 1));
    _mm_storeu_si128((__m128i *)packed, _mm_shuffle_epi32(mixed, _MM_SHUFFLE(3, 1, 2, 0)));
}

VEC_INLINE vec_key_layout keys_layout(unsigned stride_bits)
{
    const vec_keys bits = (vec_keys){0, 1, 2, 3, 4, 5, 6, 7} * stride_bits;
    return (vec_key_layout){bits >> 5, bits & 31};
}

VEC_INLINE vec_keys keys_load(const uint8_t *packed, vec_key_layout layout)
{
    /* The index words + 1 wraps around only at a stride of 32 bits. The shift is then 0, so `high`
     * adds nothing. */
    const __m256i words = _mm256_loadu_si256((const __m256i *)packed);
    const __m256i low = _mm256_permutevar8x32_epi32(words, (__m256i)layout.words);
    const __m256i high = _mm256_permutevar8x32_epi32(words, (__m256i)(layout.words + 1));
    return (vec_keys)_mm256_or_si256(_mm256_srlv_epi32(low, (__m256i)layout.shifts),
                                     _mm256_sllv_epi32(high, (__m256i)(32 - layout.shifts)));
}

VEC_INLINE vec_keys keys_shift_right(vec_keys keys, unsigned shift)
{
    return (vec_keys)_mm256_srlv_epi32((__m256i)keys, _mm256_set1_epi32((int)shift));
}

VEC_INLINE uint64_t keys_in_words(vec_keys hashes, vec_keys words, unsigned word_shift)
{
    const vec_keys first = words << (~keys_shift_right(hashes, word_shift - 5) & 31);
    const vec_keys second = words << (~keys_shift_right(hashes, word_shift - 10) & 31);
    return (uint64_t)_mm256_movemask_ps((__m256)(first & second));
}
