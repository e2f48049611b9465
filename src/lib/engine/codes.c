#include "engine/codes.h"

#include "base/sizes.h"

enum {
    CODES = 10,
    ROUND_WORDS = 32,
    /* Codes this close share a run, since a filter takes about as long over this many letters as
     * over one. */
    JOINING_GAP = 1024,
};

bool codes_narrow(const struct simd_kernels *kernels, size_t longest_hit, struct scan *scan)
{
    static const struct plane_tests tests = {
        .count = CODES, .ignored_bits = 0x20, .bytes = "ryswkmbdhv"};
    const size_t limit = size_min(scan->length, scan->to + longest_hit);
    uint64_t planes[CODES][ROUND_WORDS];
    size_t first = SIZE_MAX;
    size_t end = 0;
    for (size_t at = scan->from;
         at < limit && (end == 0 || at < end + longest_hit + JOINING_GAP);) {
        const size_t words = size_min(ROUND_WORDS, size_divide_up(limit - at, SIMD_BLOCK));
        kernels->build_planes(scan->text + at, words, &tests, planes[0], ROUND_WORDS);
        for (size_t word = 0; word < words; word++, at += SIMD_BLOCK) {
            uint64_t any = 0;
            for (size_t code = 0; code < CODES; code++)
                any |= planes[code][word];
            if (any != 0) {
                first = size_min(first, at);
                end = at + SIMD_BLOCK;
            }
        }
    }
    if (end == 0)
        return false;
    scan->from = size_max(scan->from, size_sub_or_zero(first + 1, longest_hit));
    scan->to = size_min(scan->to, end);
    return true;
}
