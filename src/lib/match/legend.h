/* Tells which pattern and strand a hit's `needle` field stands for. The field is a needle's id,
 * except for amplicons and translated hits. */
#pragma once

#include "engine/hit.h"
#include "engine/query.h"
#include "pattern/genetic_code.h"
#include "pattern/primer_pairs.h"
#include "pattern/samples.h"

struct hit_legend {
    const struct query *query; /* NULL under --ids */
    /* If set, hits are amplicons, and their `needle` is twice the pair, plus 1 for strand -. */
    const struct primer_pairs *pairs;
    /* If set, hits are of translated dna, and their `needle` is twice the pattern, plus 1 for -. */
    const struct genetic_code *code;
    const struct samples *samples; /* if set, hits are credited to these */
};

/* The patterns that hits are credited to; for amplicons, the primer pairs, and likewise samples. */
static inline const struct pattern_set *legend_patterns(const struct hit_legend *legend)
{
    if (legend->samples != NULL)
        return &legend->samples->names;
    return legend->pairs != NULL ? &legend->pairs->names : legend->query->patterns;
}

/* Twice the pattern, plus 1 for strand -. */
static inline uint32_t legend_credit(const struct hit_legend *legend, const struct hit *hit)
{
    const struct query *const query = legend->query;
    const uint32_t credit = legend->pairs != NULL || legend->code != NULL ? hit->needle
                            : query->credits != NULL
                                ? query->credits[hit->needle]
                                : (hit->needle << query->credit_shift) + query->first_credit;
    return legend->samples != NULL ? 2 * legend->samples->of_pattern[credit / 2] + credit % 2
                                   : credit;
}

static inline uint32_t legend_pattern(const struct hit_legend *legend, const struct hit *hit)
{
    return legend_credit(legend, hit) / 2;
}

/* Must not be called for amplicons. A protein query has one needle per pattern, so a translated
 * hit's pattern is also its needle's index. */
static inline const struct needle *legend_needle(const struct hit_legend *legend,
                                                 const struct hit *hit)
{
    return &legend->query->needles[legend->code != NULL ? hit->needle / 2 : hit->needle];
}

static inline bool legend_minus(const struct hit_legend *legend, const struct hit *hit)
{
    return legend_credit(legend, hit) % 2 == 1;
}
