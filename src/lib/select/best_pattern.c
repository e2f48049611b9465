/* --best pattern: keeps each pattern's hits with the fewest errors in the input. A hit that is the
 * best so far may still be beaten, so it is held back until the input ends. The held hits are then
 * checked against the final counts and passed on. */

#include "base/memory.h"
#include "select/spool.h"

/* The fewest errors with which one pattern has been found. */
struct standing {
    uint32_t input; /* `fewest` is valid only for this input, so no reset is needed */
    uint32_t fewest;
};

struct best_pattern {
    struct step step;
    struct standing *standings;
    size_t standing_count;
    uint32_t input;
    /* The current record or pair has hits in `held`, so the excerpt that ends it must be held
     * too. */
    bool open;
    struct hit_list kept;
    struct spool held;
};

static void begin_input(struct step *step)
{
    struct best_pattern *const best = (struct best_pattern *)step;
    const size_t patterns = step->chain->matcher->names->count;
    if (patterns > best->standing_count) {
        memory_free(best->standings);
        best->standings = memory_zeroed(patterns, sizeof *best->standings);
        best->standing_count = patterns;
    }
    best->input++;
    best->open = false;
}

/* Updates the standings, and drops each hit that has more errors than its pattern's best so far. */
static void sift(struct best_pattern *best, struct excerpt *excerpt)
{
    const struct matcher *const matcher = best->step.chain->matcher;
    hit_list_clear(&best->kept);
    for (size_t index = 0; index < excerpt->count; index++) {
        const struct hit *const hit = &excerpt->hits[index];
        struct standing *const standing = &best->standings[matcher_name_index(matcher, hit)];
        if (standing->input != best->input || hit->errors <= standing->fewest) {
            *standing = (struct standing){best->input, hit->errors};
            hit_list_add(&best->kept, *hit);
        }
    }
    excerpt_set_hits(excerpt, &best->kept);
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct best_pattern *const best = (struct best_pattern *)step;
    const struct needs *const needs = &step->chain->needs;
    sift(best, excerpt);
    const bool end_matters = best->open || needs->every_record || needs->context;
    if (excerpt->count > 0 || (excerpt->last && end_matters))
        spool_add(&best->held, step->chain, excerpt);
    best->open = (best->open || excerpt->count > 0) && !excerpt->closes;
}

static void send(struct step *step, struct excerpt *excerpt)
{
    sift((struct best_pattern *)step, excerpt);
    step_pass_on(step, excerpt);
}

static void end_input(struct step *step)
{
    spool_replay(&((struct best_pattern *)step)->held, step, send);
}

static void release(struct step *step)
{
    struct best_pattern *const best = (struct best_pattern *)step;
    memory_free(best->standings);
    hit_list_free(&best->kept);
    spool_free(&best->held);
}

struct step *best_pattern_step_create(struct chain *chain)
{
    struct best_pattern *const best = memory_zeroed(1, sizeof *best);
    best->step = (struct step){.take = take,
                               .begin_input = begin_input,
                               .end_input = end_input,
                               .release = release,
                               .chain = chain};
    return &best->step;
}
