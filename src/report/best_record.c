/* --best record and --best unique: keeps each record's hits with the fewest errors. Hits are held
 * back only while a later excerpt could beat or tie them. Under --best unique a pair counts as one
 * record, and a record whose best hits are of patterns with different names is tied and keeps no
 * hit. */
#include "report/spool.h"

#include "base/memory.h"

struct best_record {
    struct step step;
    bool unique;
    /* Of the current record. */
    uint32_t fewest;
    uint32_t pattern; /* of the first hit with `fewest` errors */
    bool tied;
    bool holds;
    struct hit_list kept;
    struct spool held;
};

static void begin_record(struct best_record *best)
{
    best->fewest = UINT32_MAX;
    best->tied = false;
}

static void begin_input(struct step *step)
{
    ((struct best_record *)step)->unique = step->report->recipe.best == BEST_UNIQUE;
    begin_record((struct best_record *)step);
}

static void keep_best(struct best_record *best, struct excerpt *excerpt)
{
    hit_list_clear(&best->kept);
    for (size_t index = 0; index < excerpt->count; index++) {
        if (excerpt->hits[index].errors == best->fewest)
            hit_list_add(&best->kept, excerpt->hits[index]);
    }
    excerpt_set_hits(excerpt, &best->kept);
}

static void send(struct step *step, struct excerpt *excerpt)
{
    struct best_record *const best = (struct best_record *)step;
    keep_best(best, excerpt);
    excerpt->tied = best->tied;
    excerpt->count *= !best->tied;
    if (!step->report->done)
        step_pass_on(step, excerpt);
}

static void send_held(struct step *step)
{
    struct best_record *const best = (struct best_record *)step;
    if (best->holds)
        spool_replay(&best->held, step, send);
    best->holds = false;
}

/* Updates the fewest errors of the current record, and whether it is tied. */
static void weigh(struct best_record *best, const struct excerpt *excerpt)
{
    const struct hit_legend *const legend = best->step.report->legend;
    const struct pattern_set *const patterns = legend_patterns(legend);
    for (const struct hit *hit = excerpt->hits; hit != NULL && hit < excerpt->hits + excerpt->count;
         hit++) {
        if (hit->errors < best->fewest) {
            best->fewest = hit->errors;
            best->pattern = best->unique ? legend_pattern(legend, hit) : 0;
            best->tied = false;
            /* The hits that are held are beaten, and can go. In a second mate the spool is kept,
             * because it may hold the excerpt that ends the first mate, which later steps need.
             * send() drops its hits. */
            if (best->holds && !excerpt->second_mate)
                spool_clear(&best->held);
        } else if (best->unique && hit->errors == best->fewest && !best->tied) {
            best->tied = !span_equals(pattern_name(patterns, best->pattern),
                                      pattern_name(patterns, legend_pattern(legend, hit)));
        }
    }
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct best_record *const best = (struct best_record *)step;
    const bool ends = best->unique ? excerpt->closes : excerpt->last;
    /* Nothing needs comparing if the record has had no hit so far, or if its only hit comes in its
     * last excerpt. Most reads take this path. */
    if (excerpt->count <= ends && best->fewest == UINT32_MAX) {
        if (!step->report->done)
            step_pass_on(step, excerpt);
        return;
    }
    weigh(best, excerpt);
    /* No later hit can beat an exact one. So the outcome is final once --best record has an exact
     * hit, or --best unique has a tie of exact hits. */
    if (ends || (best->fewest == 0 && best->tied == best->unique)) {
        send_held(step);
        send(step, excerpt);
    } else {
        keep_best(best, excerpt);
        if (excerpt->count > 0 || excerpt->last)
            spool_add(&best->held, step->report, excerpt);
        best->holds = true;
    }
    if (ends)
        begin_record(best);
}

static void release(struct step *step)
{
    struct best_record *const best = (struct best_record *)step;
    hit_list_free(&best->kept);
    spool_free(&best->held);
}

struct step *best_record_step_create(struct report *report)
{
    struct best_record *const best = memory_zeroed(1, sizeof *best);
    best->step = (struct step){.take = take,
                               .begin_input = begin_input,
                               .end_input = send_held,
                               .release = release,
                               .report = report};
    return &best->step;
}
