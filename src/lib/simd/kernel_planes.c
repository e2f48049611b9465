/* Turns text into bit planes: along the text for the probes, and across lanes for edits. */
#include "base/sizes.h"
#include "simd/vec.h"

enum {
    LANES = VEC_WORDS * 64,
};

/* Where each block of text is, and where its word of each plane goes. */
struct plane_job {
    struct lane_layout layout;
    size_t words;
    uint64_t *planes;
    size_t stride;
    bool whole; /* no block starts past the text */
};

VEC_INLINE vec_block job_block(const struct plane_job *job, size_t word)
{
    const size_t at = job->layout.first + word * job->layout.stride;
    return block_load(job->layout.text + (job->whole ? at : size_min(at, job->layout.length)));
}

/* A vector's worth of blocks is held at a time, so that each plane's words are stored together:
 * stores that hop between cache lines take twice as long. */
VEC_INLINE void fill_by_nibble(struct plane_job job, const uint8_t nibbles[16], size_t count)
{
    const vec_table table = table_load(nibbles);
    for (size_t first = 0; first < job.words; first += VEC_WORDS) {
        vec_block classes[VEC_WORDS];
#pragma GCC unroll 8
        for (size_t word = 0; word < VEC_WORDS; word++)
            classes[word] = block_look_up(job_block(&job, first + word), table);
        for (size_t plane = 0; plane < count; plane++) {
#pragma GCC unroll 8
            for (size_t word = 0; word < VEC_WORDS; word++) {
                job.planes[plane * job.stride + first + word] = block_top_bits(classes[word]);
                classes[word] = block_raise(classes[word]);
            }
        }
    }
}

VEC_INLINE void fill_by_byte(struct plane_job job, const struct plane_tests *tests)
{
    const size_t count = tests->count;
    const uint8_t ignored_bits = tests->ignored_bits;
    for (size_t first = 0; first < job.words; first += VEC_WORDS) {
        vec_block blocks[VEC_WORDS];
#pragma GCC unroll 8
        for (size_t word = 0; word < VEC_WORDS; word++)
            blocks[word] = block_or(job_block(&job, first + word), ignored_bits);
        for (size_t plane = 0; plane < count; plane++) {
            const uint8_t byte = tests->bytes[plane];
#pragma GCC unroll 8
            for (size_t word = 0; word < VEC_WORDS; word++)
                job.planes[plane * job.stride + first + word] = block_equal(blocks[word], byte);
        }
    }
}

VEC_INLINE void fill_planes(struct plane_job job, const struct plane_tests *tests)
{
    if (tests->by_code) {
        fill_by_nibble(job, tests->nibbles[0], 2);
        return;
    }
    if (!tests->by_nibble) {
        fill_by_byte(job, tests);
        return;
    }
    for (size_t first = 0; first < tests->count; first += 8, job.planes += 8 * job.stride)
        fill_by_nibble(job, tests->nibbles[first / 8], size_min(8, tests->count - first));
}

VEC_INLINE void fill_all_planes(struct plane_job job, const struct plane_tests *tests)
{
    const size_t blocks = size_divide_up(job.words, VEC_WORDS) * VEC_WORDS;
    if (job.layout.first + (blocks - 1) * job.layout.stride > job.layout.length) {
        fill_planes(job, tests);
        return;
    }
    job.whole = true;
    fill_planes(job, tests);
}

/* Derives each test's plane from the two planes of the code's bits, which is much less work than
 * reading the text again. Those two are in planes 0 and 1, so the first two tests, which must be
 * for codes 0 and 1, are computed last and overwrite them. */
VEC_INLINE void derive_planes(const struct plane_tests *tests, uint64_t *planes, size_t words,
                              size_t stride)
{
    for (size_t plane = 2; plane < tests->count; plane++) {
        const unsigned set = tests->code_sets[plane];
        for (size_t word = 0; word < words; word += VEC_WORDS)
            bits_store(
                planes + plane * stride + word,
                bits_in_code_set(bits_load(planes + word), bits_load(planes + stride + word), set));
    }
    for (size_t word = 0; word < words; word += VEC_WORDS) {
        const vec_bits high = bits_load(planes + word);
        const vec_bits low = bits_load(planes + stride + word);
        bits_store(planes + word, ~high & ~low);
        bits_store(planes + stride + word, ~high & low);
    }
}

void KERNEL(build_planes)(const uint8_t *text, size_t words, const struct plane_tests *tests,
                          uint64_t *planes, size_t stride)
{
    const struct lane_layout layout = {
        .text = text, .length = words * SIMD_BLOCK, .stride = SIMD_BLOCK};
    fill_all_planes(
        (struct plane_job){.layout = layout, .words = words, .planes = planes, .stride = stride},
        tests);
    if (tests->by_code)
        derive_planes(tests, planes, words, stride);
}

void KERNEL(build_words)(const struct lane_layout *layout, const struct plane_tests *tests,
                         uint64_t *planes)
{
    fill_planes((struct plane_job){*layout, VEC_WORDS, planes, VEC_WORDS, false}, tests);
    if (tests->by_code)
        derive_planes(tests, planes, VEC_WORDS, VEC_WORDS);
}

/* Three of the six rounds of a 64 by 64 bit transposition, on eight rows `distance` apart. */
VEC_INLINE void transpose_eight(uint64_t *first_row, size_t distance)
{
    vec_bits rows[8];
#pragma GCC unroll 8
    for (size_t row = 0; row < 8; row++)
        rows[row] = bits_load(first_row + row * distance * VEC_WORDS);
#pragma GCC unroll 3
    for (size_t apart = 4; apart > 0; apart /= 2) {
        const size_t width = apart * distance;
        const vec_bits low_halves = bits_repeat(UINT64_MAX / (((uint64_t)1 << width) + 1));
#pragma GCC unroll 8
        for (size_t row = 0; row < 8; row++) {
            if ((row & apart) != 0)
                continue;
            const vec_bits upper = rows[row];
            const vec_bits lower = rows[row | apart];
            rows[row] = bits_select(low_halves, upper, lower << width);
            rows[row | apart] = bits_select(low_halves, upper >> width, lower);
        }
    }
#pragma GCC unroll 8
    for (size_t row = 0; row < 8; row++)
        bits_store(first_row + row * distance * VEC_WORDS, rows[row]);
}

void KERNEL(build_tile)(const struct lane_layout *layout, const struct plane_tests *tests,
                        uint64_t *tile)
{
    fill_all_planes(
        (struct plane_job){.layout = *layout, .words = LANES, .planes = tile, .stride = LANES},
        tests);
    for (size_t plane = 0; plane < (tests->by_code ? 2 : tests->count); plane++) {
        uint64_t *const rows = tile + plane * LANES;
        for (size_t row = 0; row < 8; row++)
            transpose_eight(rows + row * VEC_WORDS, 8);
        for (size_t row = 0; row < 64; row += 8)
            transpose_eight(rows + row * VEC_WORDS, 1);
    }
    if (tests->by_code)
        derive_planes(tests, tile, LANES, LANES);
}
