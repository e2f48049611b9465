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
        memcpy(next, source + first, SIMD_BLOCK);
        next += __builtin_popcountll(left & ~(left + (left & -left)));
    }
#endif
    return target + __builtin_popcountll(kept);
}

void KERNEL(copy_letters)(const uint8_t *source, size_t length, uint8_t stop, uint8_t *target,
                          struct letters_copied *result)
{
    uint8_t *next = target;
    size_t newlines = 0;
    for (size_t at = 0;; at += SIMD_BLOCK) {
        const vec_block block = block_load(source + at);
        const uint64_t ends = block_equal(block, stop) | ~within(length - at);
        if (__builtin_expect(ends != 0, 0)) {
            const uint64_t before = (ends - 1) & ~ends;
            next = keep_bytes(source + at, block_letters(block) & before, next);
            newlines += (size_t)__builtin_popcountll(block_equal(block, '\n') & before);
            *result = (struct letters_copied){at + (size_t)__builtin_ctzll(ends),
                                              (size_t)(next - target), newlines};
            return;
        }
        next = keep_bytes(source + at, block_letters(block), next);
        newlines += (size_t)__builtin_popcountll(block_equal(block, '\n'));
    }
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
