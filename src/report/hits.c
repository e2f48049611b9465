/* Prints each hit in the recipe's format. */
#include "base/memory.h"
#include "report/describe.h"

struct hits {
    struct step step;
    struct buffer record;
    struct buffer ops;
};

static void take(struct step *step, const struct excerpt *excerpt)
{
    struct hits *const hits = (struct hits *)step;
    struct report *const report = step->report;
    if (excerpt->count == 0 || !excerpt->selected)
        return;
    const struct format *const format = report->recipe.format;
    const bool traced =
        format->trace == TRACE_ALWAYS || (format->trace == TRACE_IN_COLOR && report->printer.color);
    struct shown_hit shown;
    shown.record = describe_record(report, excerpt, &hits->record);
    for (size_t index = 0; index < excerpt->count && !report->failed; index++) {
        if (hit_is_empty(&excerpt->hits[index]))
            continue;
        describe_hit(report, excerpt, &excerpt->hits[index], traced ? &hits->ops : NULL, &shown);
        format->print(&report->printer, &shown, report_out(report));
        report_drain(report);
    }
}

static void release(struct step *step)
{
    struct hits *const hits = (struct hits *)step;
    buffer_free(&hits->record);
    buffer_free(&hits->ops);
}

struct step *hits_step_create(struct report *report)
{
    struct hits *const hits = memory_zeroed(1, sizeof *hits);
    hits->step = (struct step){.take = take, .release = release, .report = report};
    return &hits->step;
}
