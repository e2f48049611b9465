/* Packs text, and looks up its words in a bitmap of seeds. */
#include "simd/vec.h"

void KERNEL(pack_bases)(const uint8_t *text, size_t blocks, const uint8_t codes[16],
                        uint8_t *packed)
{
    const vec_table table = table_load(codes);
    for (size_t block = 0; block < blocks; block++)
        block_pack(block_look_up(block_load(text + block * SIMD_BLOCK), table),
                   packed + block * (SIMD_BLOCK / 4));
}

VEC_INLINE void find_keys(const uint8_t *packed, size_t words, struct key_shape shape,
                          bool long_keys, const uint32_t *bitmap, uint64_t *found)
{
    const vec_key_layout layout = keys_layout(shape.step_bits);
    const size_t step = VEC_KEYS * shape.step_bits / 8;
    for (size_t word = 0; word < words; word++) {
        uint64_t mask = 0;
#pragma GCC unroll 4
        for (size_t key = 0; key < 64; key += VEC_KEYS, packed += step) {
            vec_keys hashes =
                keys_mask_and_multiply(keys_load(packed, layout), shape.low_mask, KEY_LOW_FACTOR);
            if (long_keys)
                hashes = keys_add(hashes, keys_mask_and_multiply(keys_load(packed + 4, layout),
                                                                 shape.high_mask, KEY_HIGH_FACTOR));
            mask |= keys_in_bitmap(hashes, bitmap, shape.word_shift) << key;
        }
        found[word] = mask;
    }
}

void KERNEL(probe_keys)(const uint8_t *packed, size_t words, const struct key_shape *shape,
                        const uint32_t *bitmap, uint64_t *found)
{
    if (shape->high_mask != 0)
        find_keys(packed, words, *shape, true, bitmap, found);
    else
        find_keys(packed, words, *shape, false, bitmap, found);
}
