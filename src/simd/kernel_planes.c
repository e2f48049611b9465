/* Turns text into bit planes: along the text for the probes, and across lanes for edits. */
#include "simd/vec.h"

enum {
    LANES = VEC_WORDS * 64,
    BASES = 4,
};

/* Where each block of text is, and where its word of each plane goes. */
struct plane_job {
    struct lane_layout layout;
    size_t words;
    uint64_t *planes;
    size_t stride;
};

VEC_INLINE vec_block job_block(const struct plane_job *job, size_t word)
{
    const size_t at = job->layout.first + word * job->layout.stride;
    return block_load(job->layout.text + (at < job->layout.length ? at : job->layout.length));
}

VEC_INLINE void fill_by_nibble(struct plane_job job, const uint8_t nibbles[16], unsigned count)
{
    const vec_table table = table_load(nibbles);
    for (size_t word = 0; word < job.words; word++) {
        const vec_block classes = block_look_up(job_block(&job, word), table);
#pragma GCC unroll 8
        for (unsigned plane = 0; plane < 8; plane++) {
            if (plane < count)
                job.planes[plane * job.stride + word] = block_bit(classes, plane);
        }
    }
}

VEC_INLINE void fill_by_byte(struct plane_job job, const struct plane_tests *tests, size_t first,
                             size_t count)
{
    const uint8_t ignored_bits = tests->ignored_bits;
    uint8_t bytes[BASES];
    memcpy(bytes, tests->bytes + first, sizeof bytes);
    for (size_t word = 0; word < job.words; word++) {
        const vec_block block = block_or(job_block(&job, word), ignored_bits);
#pragma GCC unroll 4
        for (unsigned plane = 0; plane < BASES; plane++) {
            if (plane < count)
                job.planes[plane * job.stride + word] = block_equal(block, bytes[plane]);
        }
    }
}

/* Planes are made a few at a time, so that their constants stay in registers. */
VEC_INLINE void fill_planes(struct plane_job job, const struct plane_tests *tests)
{
    const size_t group = tests->by_nibble ? 8 : BASES;
    for (size_t first = 0; first < tests->count; first += group) {
        const size_t left = tests->count - first;
        if (!tests->by_nibble)
            fill_by_byte(job, tests, first, left);
        else if (left == BASES)
            fill_by_nibble(job, tests->nibbles[first / 8], BASES);
        else
            fill_by_nibble(job, tests->nibbles[first / 8], (unsigned)left);
        job.planes += group * job.stride;
    }
}

void KERNEL(build_planes)(const uint8_t *text, size_t words, const struct plane_tests *tests,
                          uint64_t *planes, size_t stride)
{
    fill_planes((struct plane_job){{text, SIZE_MAX, 0, SIMD_BLOCK}, words, planes, stride}, tests);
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
    fill_planes((struct plane_job){*layout, LANES, tile, LANES}, tests);
    for (size_t plane = 0; plane < tests->count; plane++) {
        uint64_t *const rows = tile + plane * LANES;
        for (size_t row = 0; row < 8; row++)
            transpose_eight(rows + row * VEC_WORDS, 8);
        for (size_t row = 0; row < 64; row += 8)
            transpose_eight(rows + row * VEC_WORDS, 1);
    }
}
