/* Kernels for dna regexes: running operations on bit planes, which motifs use too, and preparing
 * PCRE2's subject in capitals for either strand. */
#include "simd/vec.h"

VEC_INLINE vec_bits derive(const struct plane_operation *operation, uint64_t *const *planes,
                           size_t words)
{
    const uint64_t *const high = planes[operation->source];
    const uint64_t *const low = planes[operation->mask];
    uint64_t *const target = planes[operation->target];
    const unsigned codes = operation->codes;
    vec_bits any = {0};
    for (size_t word = 0; word < words; word += VEC_WORDS) {
        const vec_bits bits =
            bits_in_code_set(bits_load(high + word), bits_load(low + word), codes);
        bits_store(target + word, bits);
        any |= bits;
    }
    return any;
}

VEC_INLINE vec_bits combine(const struct plane_operation *operation, uint64_t *const *planes,
                            size_t words, bool has_either)
{
    const uint64_t shift = (uint64_t)operation->shift % 64;
    const uint64_t *const source = planes[operation->source] + (operation->shift - (int)shift) / 64;
    const uint64_t *const either = planes[operation->either];
    const uint64_t *const mask = planes[operation->mask];
    uint64_t *const target = planes[operation->target];
    vec_bits any = {0};
#pragma GCC unroll 2
    for (size_t word = 0; word < words; word += VEC_WORDS) {
        vec_bits bits = bits_load(mask + word) &
                        bits_funnel(bits_load(source + word), bits_load(source + word + 1), shift);
        if (has_either)
            bits |= bits_load(either + word);
        bits_store(target + word, bits);
        any |= bits;
    }
    return any;
}

bool KERNEL(run_operations)(const struct plane_operation *operations, size_t count,
                            uint64_t *const *planes, size_t words)
{
    vec_bits any = {0};
    for (const struct plane_operation *operation = operations; operation < operations + count;
         operation++) {
        if (operation->derives)
            any = derive(operation, planes, words);
        else if (operation->either == 0)
            any = combine(operation, planes, words, false);
        else
            any = combine(operation, planes, words, true);
    }
    return bits_any(any);
}

enum {
    CASE_BIT = 0x20,
    UNIT = VEC_WORDS < 2 ? 16 : 8 * VEC_WORDS,
};

typedef uint8_t byte_unit __attribute__((vector_size(UNIT)));

void KERNEL(fold_bases)(const uint8_t *letters, size_t length, uint8_t *target)
{
    for (size_t at = 0; at < length; at += UNIT) {
        byte_unit bytes;
        memcpy(&bytes, letters + at, UNIT);
        bytes -= (byte_unit)(bytes - 'a' <= 'z' - 'a') & CASE_BIT;
        bytes -= (byte_unit)(bytes == 'U') & ('U' - 'T');
        memcpy(target + at, &bytes, UNIT);
    }
}

size_t KERNEL(reverse_bases)(const uint8_t *letters, size_t length, uint8_t *target)
{
    size_t done = 0;
    for (; done + UNIT <= length; done += UNIT) {
        byte_unit bytes;
        bytes_reverse(letters + length - done - UNIT, (uint8_t *)&bytes);
        const byte_unit newline = (byte_unit)(bytes == '\n');
        bytes &= (uint8_t)~CASE_BIT;
        const byte_unit weak = (byte_unit)((bytes == 'A') | (bytes == 'T'));
        const byte_unit strong = (byte_unit)((bytes == 'C') | (bytes == 'G'));
        const byte_unit other = ~(weak | strong | newline | (byte_unit)(bytes == 'N'));
        vec_bits halves[UNIT / sizeof(vec_bits)];
        memcpy(halves, &other, UNIT);
        if (bits_any(halves[0] | halves[UNIT / sizeof(vec_bits) - 1]))
            break;
        bytes ^= (weak & ('A' ^ 'T')) | (strong & ('C' ^ 'G'));
        memcpy(target + done, &bytes, UNIT);
    }
    return done;
}
