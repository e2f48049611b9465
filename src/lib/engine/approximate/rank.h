/* The rank of an alignment: least cost, then fewest gap letters, then fewest input letters. The
 * three are packed so that ranks add and compare as numbers. */
#pragma once

#include "engine/query.h"

enum {
    RANK_GAPS_SHIFT = 21,
    RANK_COST_SHIFT = 42,
};

/* What each move adds for one needle. Sums must be capped at `beyond`, or they could wrap. */
struct rank_moves {
    uint64_t match;
    uint64_t substitution;
    uint64_t extra_letter;   /* an input letter that the needle lacks */
    uint64_t missing_letter; /* a needle letter that the input lacks */
    uint64_t beyond;         /* the least rank that is over the allowance; also a forbidden move */
};

static inline uint64_t rank_min(uint64_t left, uint64_t right)
{
    return left < right ? left : right;
}

static inline struct rank_moves rank_moves_for(const struct query *query, uint32_t allowance)
{
    const uint64_t beyond = ((uint64_t)allowance + 1) << RANK_COST_SHIFT;
    const uint64_t substitution =
        rank_min(query->options.substitution_cost, (uint64_t)allowance + 1) << RANK_COST_SHIFT;
    const uint64_t gap =
        query->options.gaps && query->options.gap_cost <= allowance
            ? (uint64_t)query->options.gap_cost << RANK_COST_SHIFT | (uint64_t)1 << RANK_GAPS_SHIFT
            : beyond;
    return (struct rank_moves){.match = 1,
                               .substitution = substitution + 1,
                               .extra_letter = gap + 1,
                               .missing_letter = gap,
                               .beyond = beyond};
}

static inline uint32_t rank_cost(uint64_t rank)
{
    return (uint32_t)(rank >> RANK_COST_SHIFT);
}

static inline size_t rank_length(uint64_t rank)
{
    return (size_t)(rank & (((uint64_t)1 << RANK_GAPS_SHIFT) - 1));
}

/* The moves into the row of the needle's letter `at`. A protected letter cannot be substituted or
 * missing. An extra input letter after it is allowed only if the next needle letter is
 * unprotected. */
static inline struct rank_moves rank_moves_at(struct rank_moves moves, const struct needle *needle,
                                              size_t at)
{
    if (needle_protects(needle, at)) {
        moves.substitution = moves.beyond;
        moves.missing_letter = moves.beyond;
        if (at + 1 == needle->length || needle_protects(needle, at + 1))
            moves.extra_letter = moves.beyond;
    }
    return moves;
}

/* The move for an extra letter before the whole needle. */
static inline uint64_t rank_leading_move(struct rank_moves moves, const struct needle *needle)
{
    return needle_protects(needle, 0) ? moves.beyond : moves.extra_letter;
}
