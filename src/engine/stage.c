#include "engine/stage.h"

#include <pthread.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/codes.h"

struct stage {
    struct stage_recipe recipe;
    void *state;
    size_t takeover_work; /* what compiling the takeover would cost */
    pthread_mutex_t lock; /* guards takeover_state, the one thing that changes */
    void *takeover_state;
};

struct stage_scratch {
    struct stage *stage;
    struct verifier verifier; /* holds the engine's scratch, with or without a filter */
    void *filter_scratch;
    size_t patience; /* work that the filter may still waste before the takeover is worth it */
    const void *takeover_state;
    void *takeover_scratch;
};

struct stage *stage_create(const struct stage_recipe *recipe, struct fault *fault)
{
    struct stage *stage = memory_allocate(1, sizeof *stage);
    *stage = (struct stage){.recipe = *recipe, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (size_t index = 0; index < recipe->query->needle_count; index++)
        stage->takeover_work += 4 * (size_t)recipe->query->needles[index].length;
    stage->state = recipe->engine->compile(recipe->query, recipe->kernels, fault);
    if (stage->state != NULL)
        return stage;
    stage_free(stage);
    return NULL;
}

void stage_free(struct stage *stage)
{
    const struct stage_recipe *recipe = &stage->recipe;
    if (stage->state != NULL)
        recipe->engine->free_state(stage->state);
    if (stage->takeover_state != NULL)
        recipe->takeover->free_state(stage->takeover_state);
    if (recipe->filter.filter != NULL)
        recipe->filter.filter->free_state(recipe->filter.state);
    free(stage);
}

void stage_describe(const struct stage *stage, struct buffer *text)
{
    const struct stage_recipe *recipe = &stage->recipe;
    if (recipe->only_near_codes)
        buffer_append_string(text, "near ambiguity codes, ");
    if (recipe->filter.filter != NULL) {
        recipe->filter.filter->describe(recipe->filter.state, text);
        buffer_append_string(text, ", then ");
    }
    if (recipe->takeover != NULL)
        buffer_append_format(text, "a direct check, or %s where the filter stops paying",
                             recipe->takeover->name);
    else
        buffer_append_string(text, recipe->engine->name);
}

static void *create_engine_scratch(const struct engine *engine, const void *state)
{
    return engine->create_scratch != NULL ? engine->create_scratch(state) : NULL;
}

struct stage_scratch *stage_scratch_create(struct stage *stage)
{
    const struct stage_recipe *recipe = &stage->recipe;
    struct stage_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->stage = stage;
    scratch->patience = stage->takeover_work;
    scratch->verifier = (struct verifier){
        .query = recipe->query,
        .engine = recipe->engine,
        .state = stage->state,
        .scratch = create_engine_scratch(recipe->engine, stage->state),
    };
    if (recipe->filter.filter != NULL)
        scratch->filter_scratch = recipe->filter.filter->create_scratch(recipe->filter.state);
    return scratch;
}

void stage_scratch_free(struct stage_scratch *scratch)
{
    const struct stage_recipe *recipe = &scratch->stage->recipe;
    if (scratch->verifier.scratch != NULL)
        recipe->engine->free_scratch(scratch->verifier.scratch);
    if (scratch->filter_scratch != NULL)
        recipe->filter.filter->free_scratch(scratch->filter_scratch);
    if (scratch->takeover_scratch != NULL)
        recipe->takeover->free_scratch(scratch->takeover_scratch);
    verifier_free(&scratch->verifier);
    free(scratch);
}

static bool take_over(struct stage_scratch *scratch, const struct scan *scan, struct hit_list *hits,
                      struct fault *fault)
{
    struct stage *stage = scratch->stage;
    const struct engine *takeover = stage->recipe.takeover;
    if (scratch->takeover_state == NULL) {
        pthread_mutex_lock(&stage->lock);
        if (stage->takeover_state == NULL)
            stage->takeover_state =
                takeover->compile(stage->recipe.query, stage->recipe.kernels, fault);
        scratch->takeover_state = stage->takeover_state;
        pthread_mutex_unlock(&stage->lock);
        if (scratch->takeover_state == NULL)
            return false;
        scratch->takeover_scratch = create_engine_scratch(takeover, scratch->takeover_state);
    }
    return takeover->scan(scratch->takeover_state, scratch->takeover_scratch, scan, hits, fault);
}

static bool scan_part(struct stage_scratch *scratch, const struct scan *scan, struct hit_list *hits,
                      struct fault *fault)
{
    const struct stage_recipe *recipe = &scratch->stage->recipe;
    struct verifier *verifier = &scratch->verifier;
    if (recipe->filter.filter == NULL)
        return recipe->engine->scan(verifier->state, verifier->scratch, scan, hits, fault);
    const size_t hits_before = hits->count;
    const size_t fair_work = (scan->to - scan->from) / 2 + 1;
    verifier->scan = scan;
    verifier->hits = hits;
    verifier->work = 0;
    verifier->budget = recipe->takeover != NULL ? fair_work + scratch->patience : SIZE_MAX;
    recipe->filter.filter->run(recipe->filter.state, scratch->filter_scratch, verifier);
    scratch->patience = size_less(scratch->patience, size_less(verifier->work, fair_work));
    if (hits->overflowed || verifier->work <= verifier->budget)
        return true;
    hits->count = hits_before;
    return take_over(scratch, scan, hits, fault);
}

bool stage_scan(struct stage_scratch *scratch, const struct scan *scan, size_t step,
                struct hit_list *hits, struct fault *fault)
{
    const struct stage_recipe *recipe = &scratch->stage->recipe;
    struct scan part = *scan;
    for (; part.from < scan->to && !hits->overflowed; part.from = part.to) {
        /* A last sliver joins the part before it. */
        part.to = (scan->to - part.from) / 2 < step ? scan->to : part.from + step;
        if (recipe->only_near_codes &&
            !codes_narrow(recipe->kernels, recipe->query->longest_hit, &part))
            continue;
        if (!scan_part(scratch, &part, hits, fault))
            return false;
    }
    return true;
}
