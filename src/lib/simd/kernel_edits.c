/* Edit distance, bit-sliced: each bit of a vector is a *lane* with its own stretch of text, and one
 * step computes the same cell of the matrix in every lane.
 *
 * As in Myers' algorithm, a cell is kept only as its difference from a neighbour: it rises by 1,
 * falls by 1, or does neither. A new cell equals its upper-left neighbour, the corner, if the
 * letters match or if the cell above or to the left is less than the corner. Then it is called
 * *level*. Otherwise it is the corner plus 1. Here are three lanes, each with the new cell at the
 * bottom right:
 *
 *     letters             match     differ    differ
 *     corner  above       2  3      2  3      2  2
 *     left    new         3  2      1  2      3  3
 *     level               yes       yes       no
 *     new against above   falls     falls     rises
 *     new against left    falls     rises     neither
 *
 * Myers packs a column into a word, which takes shifts and carries. Lanes are independent, so here
 * a cell is five logic operations of up to three inputs each, at any allowance.
 *
 * The top row is all zeros, so a match may start anywhere, and the first column counts the rows.
 * Only the last row's score is ever added up. The last column and that score stay in the call's
 * state from one tile to the next. fit_cores is separate: it runs the usual algorithm, with a
 * needle per word. So is mark_starts, for a text too short to share among so many lanes. */
#include "simd/vec.h"

enum {
    /* enough for up to 32 rows; as a constant, it lets the loops be unrolled */
    FEW_SCORE_BITS = 6,
    LEVEL_GROUP = 4, /* numbers of edits that mark_starts keeps in registers */
};

/* How a cell differs from the cell above it. */
struct vertical {
    vec_bits rises;
    vec_bits falls;
};

/* How a cell differs from the cell to its left. Keeping "rises" negated saves NOT operations on
 * instruction sets that have AND-NOT but no general three-input logic. */
struct horizontal {
    vec_bits does_not_rise;
    vec_bits falls;
};

VEC_INLINE void advance_cell(vec_bits matches, struct vertical *left, struct horizontal *above)
{
    const vec_bits level = bits_or3(matches, left->falls, above->falls);
    const struct horizontal below = {~left->falls & (level | left->rises), level & left->rises};
    left->rises = above->falls | (~level & above->does_not_rise);
    left->falls = ~above->does_not_rise & level;
    *above = below;
}

/* Takes one group of rows across the whole tile. On entry `edge` has the horizontal differences of
 * the row above the group, unless `top`. On return it has those of the group's last row. */
VEC_INLINE void advance_rows(const struct edit_call *call, size_t first_row, bool top,
                             struct horizontal *edge)
{
    struct vertical *const kept = (struct vertical *)call->state + first_row;
    const struct vertical fresh = {bits_repeat(UINT64_MAX), bits_repeat(0)};
    const struct horizontal top_row = {bits_repeat(UINT64_MAX), bits_repeat(0)};
    const size_t columns = call->columns;
    const uint64_t *planes[SIMD_ROW_GROUP];
    struct vertical cells[SIMD_ROW_GROUP];
#pragma GCC unroll 4
    for (size_t row = 0; row < SIMD_ROW_GROUP; row++) {
        planes[row] =
            call->tile + (size_t)call->row_planes[first_row + row] * SIMD_BLOCK * VEC_WORDS;
        cells[row] = call->first_tile ? fresh : kept[row];
    }
    for (size_t column = 0; column < columns; column++) {
        struct horizontal cell = top ? top_row : edge[column];
#pragma GCC unroll 4
        for (size_t row = 0; row < SIMD_ROW_GROUP; row++)
            advance_cell(bits_load(planes[row] + column * VEC_WORDS), &cells[row], &cell);
        edge[column] = cell;
    }
#pragma GCC unroll 4
    for (size_t row = 0; row < SIMD_ROW_GROUP; row++)
        kept[row] = cells[row];
}

/* Adds up the last row's score in each lane, in bit-sliced two's complement. The counter holds
 * score - allowance - 1, so its sign bit is set where the needle ends within the allowance. A
 * rise carries past ones and a fall borrows past zeros. Taking that from each bit's old value
 * keeps the chain of dependent instructions short. */
VEC_INLINE bool follow_score(const struct edit_call *call, const struct horizontal *edge,
                             size_t bits, uint64_t *ends)
{
    vec_bits *const kept = (vec_bits *)call->state + 2 * call->rows;
    const uint64_t first_score = call->rows - call->allowance - 1;
    vec_bits score[SIMD_SCORE_BITS];
    vec_bits any = bits_repeat(0);
#pragma GCC unroll 6
    for (size_t bit = 0; bit < bits; bit++)
        score[bit] = call->first_tile ? bits_repeat(-(first_score >> bit & 1)) : kept[bit];
    for (size_t group = 0; group < call->columns / SIMD_COLUMN_GROUP; group++) {
        vec_bits ended = bits_repeat(0);
        for (size_t column = 0; column < SIMD_COLUMN_GROUP; column++) {
            const struct horizontal cell = edge[group * SIMD_COLUMN_GROUP + column];
            vec_bits carry = ~cell.does_not_rise | cell.falls;
#pragma GCC unroll 6
            for (size_t bit = 0; bit < bits; bit++) {
                const vec_bits before = score[bit];
                score[bit] = before ^ carry;
                carry &= before ^ cell.falls;
            }
            ended |= score[bits - 1];
        }
        bits_store(ends + group * VEC_WORDS, ended);
        any |= ended;
    }
#pragma GCC unroll 6
    for (size_t bit = 0; bit < bits; bit++)
        kept[bit] = score[bit];
    return bits_any(any);
}

/* Myers' algorithm in its usual form, with one core in each word. A row takes two bits, so that
 * packed letters can be compared without unpacking; the upper bit only passes on the addition's
 * carry. The top row rises at every column, which ties the alignment to the first letter of the
 * text. */
void KERNEL(fit_cores)(const struct core_call *call, uint64_t *fits)
{
    const vec_bits rows = bits_repeat(0x5555555555555555U);
    const unsigned last_row = 2 * (call->length - 1);
    for (size_t first = 0; first < call->count; first += VEC_WORDS) {
        const vec_bits core = bits_load(call->cores + first);
        vec_bits letters = bits_load(call->letters + first);
        vec_bits rises = rows;
        vec_bits falls = bits_repeat(0);
        vec_bits excess = bits_repeat(call->length - call->allowance - 1);
        vec_bits signs = falls;
        for (unsigned column = 0; column < call->length + call->gaps; column++, letters >>= 2) {
            const vec_bits matches =
                ~((core ^ -(letters & 1)) | (core >> 1 ^ -(letters >> 1 & 1))) & rows;
            const vec_bits level =
                (((matches & rises) + (rises | ~rows)) ^ rises) | matches | falls;
            const vec_bits rises_across = (falls | ~(level | rises)) & rows;
            const vec_bits falls_across = rises & level;
            excess += (rises_across >> last_row & 1) - (falls_across >> last_row & 1);
            signs |= excess;
            rises = (falls_across << 2 | ~(level | rises_across << 2 | 1)) & rows;
            falls = (rises_across << 2 | 1) & level;
        }
        bits_store(fits + first, signs >> 63);
    }
}

/* Takes `count` numbers of edits, each one more than the last, through all the rows. On entry
 * `fewer` has, by row, the letters that are reached by one edit from the number before, unless
 * there is none. On return it has those for the number after. */
VEC_INLINE vec_bits mark_levels(const struct starts_call *call, size_t count, bool none_before,
                                vec_bits *fewer)
{
    vec_bits starts[LEVEL_GROUP];
    vec_bits before[LEVEL_GROUP]; /* the same, a letter earlier */
#pragma GCC unroll 4
    for (size_t level = 0; level < count; level++) {
        starts[level] = bits_repeat(UINT64_MAX);
        before[level] = starts[level] >> 1;
    }
    const uint64_t *const planes = call->planes;
    const uint16_t *const row_planes = call->row_planes;
    for (size_t row = call->rows; row-- > 0;) {
        const vec_bits matches = bits_load(planes + (size_t)row_planes[row] * VEC_WORDS);
        vec_bits edited = none_before ? bits_repeat(0) : fewer[row];
#pragma GCC unroll 4
        for (size_t level = 0; level < count; level++) {
            const vec_bits next = (before[level] & matches) | edited;
            edited = bits_or3(starts[level], before[level], next >> 1);
            starts[level] = next;
            before[level] = next >> 1;
        }
        fewer[row] = edited;
    }
    return starts[count - 1];
}

/* Wu and Manber's algorithm, with a bit for each letter of the text in place of the needle's. Going
 * from the last row to the first, it keeps for each number of edits the letters at which the rest
 * of the needle can start. Unlike Myers' algorithm it has no score to add up afterwards. */
bool KERNEL(mark_starts)(const struct starts_call *call, uint64_t *starts)
{
    vec_bits fewer[SIMD_BLOCK];
    const size_t first = call->allowance % LEVEL_GROUP + 1;
    vec_bits marks = first == 1   ? mark_levels(call, 1, true, fewer)
                     : first == 2 ? mark_levels(call, 2, true, fewer)
                     : first == 3 ? mark_levels(call, 3, true, fewer)
                                  : mark_levels(call, LEVEL_GROUP, true, fewer);
    for (size_t done = first; done <= call->allowance; done += LEVEL_GROUP)
        marks = mark_levels(call, LEVEL_GROUP, false, fewer);
    bits_store(starts, marks);
    return bits_any(marks);
}

bool KERNEL(advance_edits)(const struct edit_call *call, uint64_t *ends)
{
    struct horizontal edge[SIMD_BLOCK];
    advance_rows(call, 0, true, edge);
    for (size_t row = SIMD_ROW_GROUP; row < call->rows; row += SIMD_ROW_GROUP)
        advance_rows(call, row, false, edge);
    if (call->rows <= (size_t)1 << (FEW_SCORE_BITS - 1))
        return follow_score(call, edge, FEW_SCORE_BITS, ends);
    return follow_score(call, edge, (size_t)(65 - __builtin_clzll(call->rows)), ends);
}
