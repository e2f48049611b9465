/* Tries a vector of starts at once against the planes of a needle's letters, and leaves as soon as
 * no start is left. */
#include "simd/vec.h"

enum {
    STARTS_AT_ONCE = 6,
    LOW_COUNTER_BITS = 3, /* the ones, twos and fours of a count of mismatches */
};

VEC_INLINE vec_bits probe_at(const uint64_t *planes, struct plane_probe probe)
{
    const uint64_t *const words = planes + probe.word;
    return bits_funnel(bits_load(words), bits_load(words + 1), probe.shift);
}

VEC_INLINE size_t list_starts(vec_bits alive, size_t first_word, uint32_t *starts)
{
    uint64_t words[VEC_WORDS];
    size_t count = 0;
    bits_store(words, alive);
    for (size_t word = 0; word < VEC_WORDS; word++) {
        const uint32_t first = (uint32_t)((first_word + word) * 64);
        uint32_t *next = starts + count;
        uint64_t bits = words[word];
        count += (size_t)__builtin_popcountll(bits);
        /* Several starts are written whether or not they exist, since a branch for each would often
         * be mispredicted. `count` includes only the real ones. */
        do {
#pragma GCC unroll 8
            for (size_t turn = 0; turn < STARTS_AT_ONCE; turn++, bits &= bits - 1)
                *next++ = first + (uint32_t)__builtin_ctzll(bits | (uint64_t)1 << 63);
        } while (bits != 0);
    }
    return count;
}

VEC_INLINE vec_bits all_set(const uint64_t *planes, const struct plane_probe *probes, size_t count)
{
    vec_bits alive = probe_at(planes, probes[0]);
#pragma GCC unroll 8
    for (size_t probe = 1; probe < count; probe++)
        alive &= probe_at(planes, probes[probe]);
    return alive;
}

/* The first `sure` probes are nearly always needed, so they are kept in registers and run without
 * testing whether any start is left. */
VEC_INLINE size_t find_exact(struct probe_call call, size_t sure, uint32_t *starts)
{
    struct plane_probe first[2 * SIMD_PROBE_GROUP];
    size_t count = 0;
    memcpy(first, call.probes, sure * sizeof *first);
    for (size_t word = 0; word < call.words; word += VEC_WORDS) {
        vec_bits alive = all_set(call.planes + word, first, sure);
        for (size_t done = sure; bits_any(alive); done += SIMD_PROBE_GROUP) {
            if (done == call.probe_count) {
                count += list_starts(alive, word, starts + count);
                break;
            }
            alive &= all_set(call.planes + word, call.probes + done, SIMD_PROBE_GROUP);
        }
    }
    return count;
}

size_t KERNEL(probe_exact)(const struct probe_call *call, uint32_t *starts)
{
    if (call->probe_count == SIMD_PROBE_GROUP)
        return find_exact(*call, SIMD_PROBE_GROUP, starts);
    return find_exact(*call, (size_t)2 * SIMD_PROBE_GROUP, starts);
}

/* Runs eight probes. Each start has a bit-sliced counter of the mismatches that it may still have.
 * The matches are added to it and eight is subtracted: that is, the counter borrows from its eights
 * unless the addition carries into them. Returns the starts whose counters did not go below
 * zero. */
VEC_INLINE vec_bits count_group(const uint64_t *planes, const struct plane_probe *probes,
                                vec_bits *counter, size_t high_bits)
{
    vec_bits twos[4];
#pragma GCC unroll 4
    for (size_t pair = 0; pair < 4; pair++)
        twos[pair] = bits_add(&counter[0], probe_at(planes, probes[2 * pair]),
                              probe_at(planes, probes[2 * pair + 1]));
    const vec_bits first_fours = bits_add(&counter[1], twos[0], twos[1]);
    const vec_bits second_fours = bits_add(&counter[1], twos[2], twos[3]);
    vec_bits borrow = ~bits_add(&counter[2], first_fours, second_fours);
    for (size_t bit = LOW_COUNTER_BITS; bit < LOW_COUNTER_BITS + high_bits; bit++) {
        counter[bit] ^= borrow;
        borrow &= counter[bit];
    }
    return ~borrow;
}

VEC_INLINE size_t find_mismatches(struct probe_call call, size_t sure, size_t high_bits,
                                  uint32_t *starts)
{
    struct plane_probe first[2 * SIMD_COUNT_GROUP];
    size_t count = 0;
    memcpy(first, call.probes, sure * sizeof *first);
    for (size_t word = 0; word < call.words; word += VEC_WORDS) {
        vec_bits counter[SIMD_SCORE_BITS];
#pragma GCC unroll 3
        for (size_t bit = 0; bit < LOW_COUNTER_BITS + high_bits; bit++)
            counter[bit] = bits_repeat(-(uint64_t)(call.allowance >> bit & 1));
        vec_bits alive = bits_repeat(UINT64_MAX);
#pragma GCC unroll 2
        for (size_t done = 0; done < sure; done += SIMD_COUNT_GROUP)
            alive &= count_group(call.planes + word, first + done, counter, high_bits);
        for (size_t done = sure; bits_any(alive); done += SIMD_COUNT_GROUP) {
            if (done == call.probe_count) {
                count += list_starts(alive, word, starts + count);
                break;
            }
            alive &= count_group(call.planes + word, call.probes + done, counter, high_bits);
        }
    }
    return count;
}

size_t KERNEL(probe_mismatches)(const struct probe_call *call, uint32_t *starts)
{
    const uint32_t eights = call->allowance >> LOW_COUNTER_BITS;
    if (eights > 0)
        return find_mismatches(*call, SIMD_COUNT_GROUP, (size_t)(32 - __builtin_clz(eights)),
                               starts);
    if (call->probe_count == SIMD_COUNT_GROUP)
        return find_mismatches(*call, SIMD_COUNT_GROUP, 0, starts);
    return find_mismatches(*call, (size_t)2 * SIMD_COUNT_GROUP, 0, starts);
}
