/* How hits compare when a record's best one is chosen. A lower rank is better, and the ranks of a
 * sample's two barcodes may be added.
 *
 * A whole hit's rank is its errors. A hit that overhangs comes after every whole one, since a few
 * letters at a read's end match by chance; among such hits, more matching letters are better. */
#pragma once

#include "select/chain.h"

/* The rank of a hit that is never the best: it overhangs with more than its share of the allowance,
 * or on the side that --trim keeps. */
#define HIT_RANK_NEVER UINT64_MAX

uint64_t hit_rank_at_edge(struct chain *chain, const struct excerpt *excerpt,
                          const struct hit *hit);

static inline uint64_t hit_rank(struct chain *chain, const struct excerpt *excerpt,
                                const struct hit *hit)
{
    const bool at_edge = chain->overhangs && (hit->start + excerpt->shift == 0 ||
                                              hit->end + excerpt->shift == excerpt->length);
    return at_edge ? hit_rank_at_edge(chain, excerpt, hit) : hit->errors;
}

/* The length of the hit's pattern, by which a hit gives way to one that covers it. A regex or a
 * motif is as long as what it matched. A hit that is joined from pieces has no length, and never
 * gives way. */
static inline size_t hit_pattern_length(const struct matcher *matcher, const struct hit *hit)
{
    if (matcher->query == NULL)
        return 0;
    const struct needle *const needle = query_needle(matcher->query, hit->id);
    if (needle->kind != PATTERN_PLAIN && !matcher->query->options.gaps)
        return (hit->end - hit->start) / matcher->width;
    return needle->length;
}
