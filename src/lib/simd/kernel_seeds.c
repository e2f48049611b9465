/* Packs text at two bits a base, and looks up its keys in a seed table's bitmap. */
#include "simd/vec.h"

void KERNEL(pack_bases)(const uint8_t *text, size_t blocks, const uint8_t codes[16],
                        uint8_t *packed)
{
    const vec_table table = table_load(codes);
    for (size_t block = 0; block < blocks; block++)
        block_pack(block_look_up(block_load(text + block * SIMD_BLOCK), table),
                   packed + block * (SIMD_BLOCK / 4));
}

/* A, C, G and T differ in their low four bits. So a table on those bits gives the only base that a
 * byte could be, and one comparison tells whether it is. */
void KERNEL(mark_odd_bases)(const uint8_t *text, size_t words, uint64_t *odd)
{
    static const uint8_t bases[16] = {0, 'a', 0, 'c', 't', 0, 0, 'g'};
    const vec_table table = table_load(bases);
    for (size_t word = 0; word < words; word++) {
        const vec_block small = block_or(block_load(text + word * SIMD_BLOCK), 'a' - 'A');
        odd[word] = ~blocks_equal(small, block_look_up(small, table));
    }
}

enum {
    WORDS_AT_ONCE = 8,
};

VEC_INLINE void hash_keys(const uint8_t *packed, size_t count, struct key_shape shape,
                          bool long_keys, uint32_t *hashes, uint32_t *places)
{
    const vec_key_layout layout = keys_layout(shape.stride_bits);
    const size_t stride = VEC_KEYS * shape.stride_bits / 8;
    for (size_t key = 0; key < count; key += VEC_KEYS, packed += stride) {
        vec_keys keys = (keys_load(packed, layout) & shape.low_mask) * KEY_LOW_FACTOR;
        if (long_keys)
            keys += (keys_load(packed + 4, layout) & shape.high_mask) * KEY_HIGH_FACTOR;
        memcpy(hashes + key, &keys, sizeof keys);
        keys = keys_shift_right(keys, shape.word_shift);
        memcpy(places + key, &keys, sizeof keys);
    }
}

/* Hashes a batch of keys, loads their words of the bitmap, and then tests the bits. The loads are
 * scalar and have a loop of their own, which beats a gather instruction on most processors. */
void KERNEL(probe_keys)(const uint8_t *packed, size_t words, const struct key_shape *shape,
                        const uint32_t *bitmap, uint64_t *found)
{
    _Alignas(SIMD_BLOCK) uint32_t hashes[WORDS_AT_ONCE * 64];
    _Alignas(SIMD_BLOCK) uint32_t places[WORDS_AT_ONCE * 64];
    _Alignas(SIMD_BLOCK) uint32_t looked_up[WORDS_AT_ONCE * 64];
    const struct key_shape copy = *shape;
    for (size_t first = 0; first < words; first += WORDS_AT_ONCE) {
        const size_t count = 64 * (words - first < WORDS_AT_ONCE ? words - first : WORDS_AT_ONCE);
        const uint8_t *const keys = packed + first * 8 * copy.stride_bits;
        if (copy.high_mask != 0)
            hash_keys(keys, count, copy, true, hashes, places);
        else
            hash_keys(keys, count, copy, false, hashes, places);
#pragma GCC unroll 8
        for (size_t key = 0; key < count; key += 2) {
            uint64_t two;
            memcpy(&two, places + key, sizeof two);
            looked_up[key] = bitmap[(uint32_t)two];
            looked_up[key + 1] = bitmap[two >> 32];
        }
        for (size_t word = 0; word < count / 64; word++) {
            uint64_t mask = 0;
#pragma GCC unroll 8
            for (size_t key = 0; key < 64; key += VEC_KEYS) {
                vec_keys some_hashes;
                vec_keys some_words;
                memcpy(&some_hashes, hashes + 64 * word + key, sizeof some_hashes);
                memcpy(&some_words, looked_up + 64 * word + key, sizeof some_words);
                mask |= keys_in_words(some_hashes, some_words, copy.word_shift) << key;
            }
            found[first + word] = mask;
        }
    }
}
