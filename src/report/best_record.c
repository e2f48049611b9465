/* --best record: keeps each record's hits with the fewest errors. They are held back only while a
 * later excerpt of the record could beat them. */
#include "base/memory.h"
#include "report/spool.h"
#include "report/step.h"

struct best_record {
    struct step step;
    uint32_t fewest;
    struct hit_list kept;
    struct spool held;
};

static void begin_record(struct step *step)
{
    ((struct best_record *)step)->fewest = UINT32_MAX;
}

static void send(struct step *step, struct excerpt *excerpt)
{
    if (!step->report->done)
        step_pass_on(step, excerpt);
}

static void send_held(struct step *step)
{
    spool_replay(&((struct best_record *)step)->held, step, send);
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct best_record *const best = (struct best_record *)step;
    /* Most reads have one hit, which has no rival. */
    if (excerpt->count == 1 && excerpt->last && best->fewest == UINT32_MAX) {
        send(step, excerpt);
        return;
    }
    hit_list_clear(&best->kept);
    for (size_t index = 0; index < excerpt->count; index++) {
        const struct hit hit = excerpt->hits[index];
        if (hit.errors < best->fewest) {
            best->fewest = hit.errors;
            hit_list_clear(&best->kept);
            spool_clear(&best->held);
        }
        if (hit.errors == best->fewest)
            hit_list_add(&best->kept, hit);
    }
    excerpt_set_hits(excerpt, &best->kept);
    if (excerpt->last || best->fewest == 0) {
        send_held(step);
        send(step, excerpt);
    } else if (excerpt->count > 0) {
        spool_add(&best->held, step->report, excerpt);
    }
    if (excerpt->last)
        begin_record(step);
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
                               .begin_input = begin_record,
                               .end_input = send_held,
                               .release = release,
                               .report = report};
    return &best->step;
}
