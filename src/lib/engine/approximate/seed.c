/* Seed and extend as an engine of its own: the seed filter that `auto` uses, with kangaroo or
 * fitting behind it, whether or not bit planes would be cheaper. */
#include "base/sizes.h"
#include "engine/classic.h"
#include "engine/cost.h"
#include "engine/stage.h"

static const char *seed_refusal(const struct query *query)
{
    for (size_t index = 0; index < query->needle_count && !query->has_regex; index++) {
        if (!query->needles[index].plain)
            return "it takes only plain letters, with no ambiguity codes or --text-iupac";
    }
    return classic_refuse_regex(query);
}

static void *seed_compile(const struct query *query, const struct simd_kernels *kernels,
                          struct fault *fault)
{
    struct cost_model model;
    /* The fallback shape has keys of one letter. It fits any needle, since a needle has more
     * letters than errors. */
    struct seed_shape shape = {1, .stride = 1};
    cost_model_init(&model, query, kernels, 0);
    cost_best_shape(&model, query->needles, query->needle_count, true, &shape);
    const struct stage_request request = {
        .query = query,
        .kernels = kernels,
        .engine = engine_for_errors(query),
        .filter = seed_filter_compile(query, kernels, shape),
    };
    return stage_create(&request, fault);
}

static void seed_free_state(void *state)
{
    stage_free(state);
}

static void *seed_create_scratch(const void *state)
{
    /* Casting away const is safe: only a takeover engine writes to a stage, and this one has
     * none. */
    return stage_scratch_create((struct stage *)state);
}

static void seed_free_scratch(void *scratch)
{
    stage_scratch_free(scratch);
}

static bool seed_scan(const void *state, void *scratch, const struct scan *scan,
                      struct hit_list *hits, struct fault *fault)
{
    (void)state;
    return stage_scan(scratch, scan, MIB, hits, fault);
}

const struct engine engine_seed = {
    .name = "seed",
    .refusal = seed_refusal,
    .compile = seed_compile,
    .free_state = seed_free_state,
    .create_scratch = seed_create_scratch,
    .free_scratch = seed_free_scratch,
    .scan = seed_scan,
};
