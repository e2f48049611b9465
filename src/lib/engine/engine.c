#include "engine/engine.h"

#include <string.h>

#include "base/memory.h"
#include "engine/classic.h"

static const char *seed_refusal(const struct query *query)
{
    for (size_t index = 0; index < query->needle_count && !query->has_regex; index++) {
        if (!query->needles[index].plain)
            return "it takes only plain letters, with no ambiguity codes or --text-iupac";
    }
    return classic_refuse_regex(query);
}

const struct engine engine_seed = {.name = "seed", .refusal = seed_refusal};

const struct engine *const engine_list[] = {
    &engine_boyer_moore,
    &engine_aho_corasick,
    &engine_kangaroo,
    &engine_fitting,
    &engine_pcre2,
    &engine_naive,
    &engine_dfa,
    &engine_kmp,
    &engine_z,
    &engine_rabin_karp,
    &engine_kmer,
    &engine_seed,
    NULL,
};

const struct engine *engine_for_errors(const struct query *query)
{
    return query->options.gaps ? &engine_fitting : &engine_kangaroo;
}

const struct engine *engine_find(const char *name)
{
    const struct engine *const *engine = engine_list;
    while (*engine != NULL && strcmp((*engine)->name, name) != 0)
        engine++;
    return *engine;
}

struct engine_state *engine_compile(const struct engine *engine, const struct query *query,
                                    const struct simd_kernels *kernels, struct fault *fault)
{
    struct engine_state *const state =
        memory_zeroed(1, size_max(engine->state_size, sizeof *state));
    *state = (struct engine_state){.engine = engine, .query = query, .kernels = kernels};
    if (engine->build_table != NULL) {
        state->tables = memory_allocate(query->needle_count, sizeof *state->tables);
        for (size_t index = 0; index < query->needle_count; index++)
            state->tables[index] = engine->build_table(query->rule, &query->needles[index]);
    }
    if (engine->compile == NULL || engine->compile(state, fault))
        return state;
    engine_free(state);
    return NULL;
}

void engine_free(struct engine_state *state)
{
    if (state == NULL)
        return;
    if (state->engine->release != NULL)
        state->engine->release(state);
    for (size_t index = 0; state->tables != NULL && index < state->query->needle_count; index++)
        memory_free(state->tables[index]);
    memory_free(state->tables);
    memory_free(state);
}

void *engine_scratch_create(const struct engine_state *state)
{
    const struct engine *const engine = state->engine;
    void *const scratch = engine->scratch_size > 0 ? memory_zeroed(1, engine->scratch_size) : NULL;
    if (engine->prepare_scratch != NULL)
        engine->prepare_scratch(state, scratch);
    return scratch;
}

void engine_scratch_free(const struct engine_state *state, void *scratch)
{
    if (scratch != NULL && state->engine->release_scratch != NULL)
        state->engine->release_scratch(scratch);
    memory_free(scratch);
}

bool engine_scan(const struct engine_state *state, void *scratch, const struct scan *scan,
                 struct hit_list *hits, struct fault *fault)
{
    if (state->engine->scan != NULL)
        return state->engine->scan(state, scratch, scan, hits, fault);
    for (size_t index = 0; index < state->query->needle_count && !hits->overflowed; index++)
        state->engine->scan_needle(state, scratch, index, scan, hits);
    return true;
}
