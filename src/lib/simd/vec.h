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

void KERNEL(copy_letters)(const uint8_t *source, size_t length, uint8_t *target,
                          struct letters_copied *result);
size_t KERNEL(copy_plain_reads)(const uint8_t *source, size_t length, uint8_t *target,
                                struct plain_read *reads, size_t most);
void KERNEL(survey_text)(const uint8_t *bytes, size_t length, struct text_survey *survey);
size_t KERNEL(count_byte)(const uint8_t *bytes, size_t length, uint8_t wanted);
void KERNEL(build_planes)(const uint8_t *text, size_t words, const struct plane_tests *tests,
                          uint64_t *planes, size_t stride);
void KERNEL(build_tile)(const struct lane_layout *layout, const struct plane_tests *tests,
                        uint64_t *tile);
size_t KERNEL(probe_exact)(const struct probe_call *call, uint32_t *starts);
size_t KERNEL(probe_mismatches)(const struct probe_call *call, uint32_t *starts);
bool KERNEL(advance_edits)(const struct edit_call *call, uint64_t *ends);
void KERNEL(fit_cores)(const struct core_call *call, uint64_t *fits);
void KERNEL(fit_lanes)(const struct fitting_call *call, struct fitting_result *result);
void KERNEL(mark_odd_bases)(const uint8_t *text, size_t words, uint64_t *odd);
void KERNEL(pack_bases)(const uint8_t *text, size_t blocks, const uint8_t codes[16],
                        uint8_t *packed);
void KERNEL(probe_keys)(const uint8_t *packed, size_t words, const struct key_shape *shape,
                        const uint32_t *bitmap, uint64_t *found);
bool KERNEL(run_operations)(const struct plane_operation *operations, size_t count,
                            uint64_t *const *planes, size_t words);
bool KERNEL(test_letters)(const struct letter_call *call);
bool KERNEL(spread_over_runs)(const struct letter_call *call, bool carry);
void KERNEL(fold_bases)(const uint8_t *letters, size_t length, uint8_t *target);
size_t KERNEL(reverse_bases)(const uint8_t *letters, size_t length, uint8_t *target);
size_t KERNEL(inflate_codes)(const struct inflate_tables *tables, struct span input, size_t bit,
                             struct inflate_output *output);
void KERNEL(resolve_symbols)(const uint16_t *symbols, size_t count, const uint8_t *meanings,
                             uint8_t *bytes);
