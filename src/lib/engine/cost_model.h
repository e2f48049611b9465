/* The planner's estimates, in nanoseconds per letter of input on one core, from measured_costs.h.
 * Set-up is spread over the letters expected. Only their ratios matter. */
#pragma once

#include "engine/filter/seed_shape.h"
#include "engine/filter/site_shape.h"
#include "simd/simd.h"

struct cost_model {
    const struct query *query;
    double slowness;       /* how many times narrower the vectors are than the widest */
    double letters;        /* expected in the whole input */
    size_t record_letters; /* as in a plan's request; 0 after cost_model_init */
    struct seed_codes codes;
};

void cost_model_init(struct cost_model *model, const struct query *query,
                     const struct simd_kernels *kernels, uint64_t expected_letters);

/* Whether a needle is better off in a seed table of this shape than under a bit-plane filter. */
bool cost_favours_seeds(const struct cost_model *model, struct seed_shape shape,
                        const struct needle *needle);

/* Finds the cheapest site filter for needles that site_needles_are_alike accepts. Returns false
 * unless it beats both planes and seeds. */
bool cost_best_sites(const struct cost_model *model, const struct needle *needles, size_t count,
                     struct site_shape *shape);

/* Finds the seed shape that saves most over bit planes, and returns false if none saves anything.
 * With `for_all`, it finds the cheapest shape that fits every needle, whatever planes would
 * cost. */
bool cost_best_shape(const struct cost_model *model, const struct needle *needles, size_t count,
                     bool for_all, struct seed_shape *shape);
