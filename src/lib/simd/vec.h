/* What a kernel is written against. The build compiles each kernel_*.c once per instruction set,
 * with VEC_HEADER naming the set's vec_*.h. vec_portable.h documents the operations. */
#pragma once

#include <string.h>

#include "simd/simd.h"

#ifndef VEC_HEADER
#define VEC_HEADER "simd/vec_portable.h"
#endif

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the kernels need a little-endian processor"
#endif

#define VEC_INLINE static inline __attribute__((always_inline))

#include VEC_HEADER

/* Logic on three inputs, for the instruction sets that have only two-input operations. */
#ifndef TERNARY
VEC_INLINE vec_bits bits_or3(vec_bits first, vec_bits second, vec_bits third)
{
    return first | second | third;
}

/* The bits of `set` where `mask` has ones, and of `clear` elsewhere. */
VEC_INLINE vec_bits bits_select(vec_bits mask, vec_bits set, vec_bits clear)
{
    return clear ^ (mask & (set ^ clear));
}

/* A full adder: adds two bits to `*sum` and returns the carry. */
VEC_INLINE vec_bits bits_add(vec_bits *sum, vec_bits first, vec_bits second)
{
    const vec_bits odd = first ^ second;
    const vec_bits carry = (first & second) | (odd & *sum);
    *sum ^= odd;
    return carry;
}
#endif

VEC_INLINE vec_bits bits_load(const uint64_t *words)
{
    vec_bits bits;
    memcpy(&bits, words, sizeof bits);
    return bits;
}

VEC_INLINE void bits_store(uint64_t *words, vec_bits bits)
{
    memcpy(words, &bits, sizeof bits);
}

VEC_INLINE vec_bits bits_repeat(uint64_t word)
{
    const vec_bits zero = {0};
    return zero | word;
}

/* Takes the planes of a two-bit code, and marks where the code is in `codes`, which has bit i for
 * code i. */
VEC_INLINE vec_bits bits_in_code_set(vec_bits high, vec_bits low, unsigned codes)
{
    const vec_bits has[4] = {
        bits_repeat(0 - (uint64_t)(codes & 1)), bits_repeat(0 - (uint64_t)(codes >> 1 & 1)),
        bits_repeat(0 - (uint64_t)(codes >> 2 & 1)), bits_repeat(0 - (uint64_t)(codes >> 3 & 1))};
    return bits_select(high, bits_select(low, has[3], has[2]), bits_select(low, has[1], has[0]));
}

/* Every function of struct simd_kernels, from which each takes its type. */
/* clang-format off */
#define EACH_KERNEL(X) \
    X(copy_letters) X(copy_plain_reads) X(survey_text) X(count_byte) X(build_planes) \
    X(probe_exact) X(probe_mismatches) X(build_tile) X(advance_edits) X(fit_cores) \
    X(fit_lanes) X(mark_odd_bases) X(pack_bases) X(probe_keys) X(run_operations) \
    X(test_letters) X(spread_over_runs) X(fold_bases) X(reverse_bases) X(inflate_codes) \
    X(resolve_symbols) X(build_words) X(mark_starts) X(rank_stretches)
/* clang-format on */

#define DECLARE_KERNEL(name) __typeof__(*((struct simd_kernels *)0)->name) KERNEL(name);
EACH_KERNEL(DECLARE_KERNEL)
