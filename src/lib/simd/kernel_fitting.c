/* Banded semi-global alignment, with a different needle and text in each 16-bit lane.
 *
 * The matrix is filled a row at a time, and only one row of the band is kept, indexed by diagonal.
 * A cell holds the rank of the best alignment that reaches it, packed so that the least number
 * wins:
 *
 *     bits 10-15   cost
 *     bits 6-9     gap letters
 *     bits 0-5     63 - the diagonal on which it started
 *
 * Among otherwise equal alignments the latest start wins, which is the shortest stretch, as in
 * engine/approximate/rank.h. For the needle ACG with an allowance of 1, five diagonals, and the
 * text TACTG between two newlines, the A is letter 2, and the last row has:
 *
 *     diagonal   stretch   cost   gaps   start   rank
 *     1          AC        1      1      2       1024 + 64 + 61
 *     2          ACT       1      0      2       1024 + 61           the best
 *     3          ACTG      1      1      2       1024 + 64 + 61
 *
 * Additions saturate, and a forbidden move adds all ones, so a dead cell stays dead. The count of
 * gaps can overflow into the cost only when the cost is already over the allowance. Ends on the
 * outer `gaps` diagonals of each side are ignored, since their best alignment may lie outside the
 * band. */
#include "simd/vec.h"

enum {
    LAST_DIAGONAL = SIMD_MOST_DIAGONALS - 1,
    LANES = sizeof(vec_ranks) / sizeof(uint16_t),
};

struct moves {
    vec_ranks substitution;
    vec_ranks missing_letter;
    vec_ranks extra_letter;
};

VEC_INLINE vec_ranks ranks_repeat(size_t rank)
{
    return (vec_ranks){0} + (uint16_t)rank;
}

VEC_INLINE vec_ranks ranks_load(const uint16_t *numbers)
{
    vec_ranks ranks;
    memcpy(&ranks, numbers, sizeof ranks);
    return ranks;
}

VEC_INLINE bool protects(const struct fitting_call *call, size_t at)
{
    return at < call->exact_head || at + call->exact_tail >= call->length;
}

/* The moves into the row of letter `at`, by the rules of rank_moves_at in
 * engine/approximate/rank.h. */
VEC_INLINE struct moves moves_at(const struct fitting_call *call, size_t at)
{
    const size_t substitution = call->substitution_cost <= call->allowance
                                    ? (size_t)call->substitution_cost << SIMD_COST_SHIFT
                                    : UINT16_MAX;
    const size_t gap = call->gaps > 0
                           ? (size_t)call->gap_cost << SIMD_COST_SHIFT | SIMD_MOST_DIAGONALS
                           : UINT16_MAX;
    const bool exact = protects(call, at);
    const bool sealed = exact && (at + 1 == call->length || protects(call, at + 1));
    return (struct moves){.substitution = ranks_repeat(exact ? UINT16_MAX : substitution),
                          .missing_letter = ranks_repeat(exact ? UINT16_MAX : gap),
                          .extra_letter = ranks_repeat(sealed ? UINT16_MAX : gap)};
}

/* The new cell, from those before it on the diagonal, above it and to its left. */
VEC_INLINE vec_ranks next_cell(struct moves moves, vec_ranks unmatched, vec_ranks before,
                               vec_ranks above, vec_ranks left)
{
    const vec_ranks across = ranks_add(before, unmatched & moves.substitution);
    return ranks_min(ranks_min(across, ranks_add(above, moves.missing_letter)),
                     ranks_add(left, moves.extra_letter));
}

VEC_INLINE void advance_row(const struct fitting_call *call, size_t row, vec_ranks *cells)
{
    const struct moves moves = moves_at(call, row);
    const vec_ranks wanted = ranks_load(call->rows + row * LANES);
    const uint16_t *const text = call->text + row * LANES;
    const size_t diagonals = call->diagonals;
    vec_ranks left = ranks_repeat(UINT16_MAX);
    vec_ranks before = cells[0];
    for (size_t diagonal = 0; diagonal < diagonals; diagonal++) {
        const vec_ranks letter = ranks_load(text + diagonal * LANES);
        const vec_ranks newline = (vec_ranks)(letter == 0);
        const struct moves here = {moves.substitution | newline, moves.missing_letter,
                                   moves.extra_letter | newline};
        const vec_ranks above = cells[diagonal + 1];
        cells[diagonal] = left =
            next_cell(here, (vec_ranks)((letter & wanted) == 0), before, above, left);
        before = above;
    }
}

void KERNEL(fit_lanes)(const struct fitting_call *call, struct fitting_result *result)
{
    vec_ranks cells[SIMD_MOST_DIAGONALS + 1];
    for (size_t diagonal = 0; diagonal < call->diagonals; diagonal++)
        cells[diagonal] = ranks_repeat(LAST_DIAGONAL - diagonal);
    cells[call->diagonals] = ranks_repeat(UINT16_MAX);
    for (size_t row = 0; row < call->length; row++)
        advance_row(call, row, cells);

    vec_ranks best = ranks_repeat(UINT16_MAX);
    vec_ranks first_start = best;
    vec_ranks last_start = best;
    for (size_t diagonal = call->gaps; diagonal + call->gaps < call->diagonals; diagonal++) {
        const vec_ranks cell = cells[diagonal];
        const vec_ranks over = (vec_ranks)(cell >> SIMD_COST_SHIFT > (uint16_t)call->allowance);
        best = ranks_min(best, ((cell & (uint16_t)~LAST_DIAGONAL) + (uint16_t)diagonal) | over);
        first_start = ranks_min(first_start, (~cell & LAST_DIAGONAL) | over);
        last_start = ranks_min(last_start, (cell & LAST_DIAGONAL) | over);
    }
    last_start ^= LAST_DIAGONAL;
    memcpy(result->best, &best, sizeof best);
    memcpy(result->first_start, &first_start, sizeof best);
    memcpy(result->last_start, &last_start, sizeof best);
}

/* Fills the band from one start in each lane, as if newlines were letters. */
VEC_INLINE void fill_from_starts(const struct fitting_call *call, size_t gaps, vec_ranks *last_row)
{
    const vec_ranks dead = ranks_repeat(UINT16_MAX);
    struct moves moves = moves_at(call, 0);
    vec_ranks cells[SIMD_MOST_DIAGONALS];
    cells[gaps] = ranks_repeat(0);
    cells[2 * gaps + 1] = dead;
    /* An extra letter may come before the first row wherever that row's letter may be missing. */
#pragma GCC unroll 3
    for (size_t count = 1; count <= gaps; count++) {
        cells[gaps - count] = dead;
        cells[gaps + count] = ranks_add(cells[gaps + count - 1], moves.missing_letter);
    }
    for (size_t row = 0; row < call->length; row++) {
        const vec_ranks wanted = ranks_repeat(call->rows[row]);
        vec_ranks left = dead;
        if (call->exact_head + call->exact_tail > 0)
            moves = moves_at(call, row);
#pragma GCC unroll 7
        for (size_t at = 0; at <= 2 * gaps; at++) {
            const vec_ranks unmatched =
                (vec_ranks)((ranks_load(call->text + row + at) & wanted) == 0);
            cells[at] = left = next_cell(moves, unmatched, cells[at], cells[at + 1], left);
        }
    }
#pragma GCC unroll 7
    for (size_t at = 0; at <= 2 * gaps; at++)
        last_row[at] = cells[at];
}

void KERNEL(rank_stretches)(const struct fitting_call *call, uint16_t *ranks)
{
    vec_ranks cells[SIMD_MOST_DIAGONALS];
    /* With a constant width, a narrow band stays in registers. */
    if (call->gaps == 1)
        fill_from_starts(call, 1, cells);
    else if (call->gaps == 2)
        fill_from_starts(call, 2, cells);
    else if (call->gaps == 3)
        fill_from_starts(call, 3, cells);
    else
        fill_from_starts(call, call->gaps, cells);
    vec_ranks best = ranks_repeat(UINT16_MAX);
    vec_ranks has_newline = ranks_repeat(0);
    for (size_t diagonal = 0, column = call->gaps; diagonal <= 2 * call->gaps; diagonal++) {
        for (; column < call->length + diagonal; column++)
            has_newline |= (vec_ranks)(ranks_load(call->text + column) == 0);
        const vec_ranks rank = cells[diagonal] | has_newline | (uint16_t)diagonal;
        memcpy(ranks + diagonal * SIMD_MOST_LANES, &rank, sizeof rank);
        best = ranks_min(best, rank);
    }
    memcpy(ranks + (2 * call->gaps + 1) * SIMD_MOST_LANES, &best, sizeof best);
}
