/* Decides which records are selected, taking -v and -m into account, and counts them and their
 * hits. Sets the report's `done` once the rest of the input cannot change the output. Records past
 * the limit of -m are passed on as not selected, since they may still be printed as context or to
 * --unmatched. */
#include "base/memory.h"
#include "report/report.h"

struct selection {
    struct step step;
    uint64_t limit;
    bool limits_hits; /* `limit` counts hits rather than records */
    bool has_hit;     /* these two are of the current record or pair */
    bool selected;
    uint64_t last_selected; /* the number of the last record selected */
};

static void begin_input(struct step *step)
{
    struct report *const report = report_of(step);
    const struct recipe *const recipe = &report->recipe;
    const uint64_t most = report->settings->max_count;
    *(struct selection *)step = (struct selection){
        .step = *step,
        .limit = recipe->presence_only && most > 0 ? 1 : most,
        .limits_hits = recipe->format != NULL && !recipe->lines,
    };
    report->chain.done = most == 0 && !recipe->prints_unmatched;
}

static uint64_t room_left(const struct selection *selection)
{
    const struct report *const report = report_of(&selection->step);
    return selection->limit -
           (selection->limits_hits ? report->hit_count : report->chain.selected_count);
}

bool selection_step_has_room(const struct step *step, uint64_t records, uint64_t hits)
{
    const struct selection *const selection = (const struct selection *)step;
    return (selection->limits_hits ? hits : records) < room_left(selection);
}

static void count_hits(const struct selection *selection, struct excerpt *excerpt)
{
    struct report *const report = report_of(&selection->step);
    if (!excerpt->selected)
        excerpt->count = 0;
    else if (selection->limits_hits && excerpt->count > room_left(selection))
        excerpt->count = (size_t)room_left(selection);
    for (size_t index = 0; index < excerpt->count; index++)
        report->hit_count += !hit_is_empty(&excerpt->hits[index]);
}

/* Reaching the limit does not always end the input. --unmatched needs all of it, and otherwise the
 * last selected record may still have hits, raw bytes or trailing context to come. */
static bool is_finished(const struct selection *selection, const struct excerpt *excerpt)
{
    const struct recipe *const recipe = &report_of(&selection->step)->recipe;
    if (room_left(selection) > 0 || recipe->prints_unmatched)
        return false;
    if (selection->limits_hits || !(recipe->needs.every_hit || recipe->needs.raw))
        return true;
    return excerpt->closes && excerpt->number - selection->last_selected >= recipe->needs.after;
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct selection *const selection = (struct selection *)step;
    struct report *const report = report_of(step);
    const bool invert = report->settings->invert;

    selection->has_hit |= excerpt->count > 0;
    const bool wanted = invert ? excerpt->closes && !selection->has_hit : selection->has_hit;
    if (wanted && !selection->selected && room_left(selection) > 0) {
        selection->selected = true;
        selection->last_selected = excerpt->number;
        report->chain.selected_count++;
    }
    excerpt->selected = selection->selected;
    if (!invert)
        count_hits(selection, excerpt);
    step_pass_on(step, excerpt);

    if (excerpt->closes) {
        selection->has_hit = false;
        selection->selected = false;
    }
    report->chain.done |= is_finished(selection, excerpt);
}

struct step *selection_step_create(struct report *report)
{
    struct selection *const selection = memory_zeroed(1, sizeof *selection);
    selection->step =
        (struct step){.take = take, .begin_input = begin_input, .chain = &report->chain};
    return &selection->step;
}
