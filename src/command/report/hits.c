/* Prints each hit in the recipe's format. */
#include "base/memory.h"
#include "print/table.h"
#include "report/describe.h"

struct hits {
    struct step step;
    struct buffer record;

    const struct pattern_set *checked; /* the set for which `plain_names` was worked out */
    bool plain_names;
    bool plain_files;
};

/* Checks once whether any file or pattern name needs escaping, so that formats need not check for
 * each hit. */
static void begin_input(struct step *step)
{
    struct hits *const hits = (struct hits *)step;
    const struct report *const report = step->report;
    const struct pattern_set *const patterns =
        report->legend->query != NULL ? legend_patterns(report->legend) : NULL;
    hits->plain_files =
        table_is_plain(report->file_names[0]) && table_is_plain(report->file_names[1]);
    if (patterns == NULL || patterns == hits->checked)
        return;
    hits->checked = patterns;
    hits->plain_names = true;
    for (size_t index = 0; index < patterns->count && hits->plain_names; index++) {
        const struct span name = pattern_name(patterns, index);
        hits->plain_names = name.length <= FORMAT_LONGEST_PLAIN_NAME && table_is_plain(name);
    }
}

static void take(struct step *step, struct excerpt *excerpt)
{
    struct hits *const hits = (struct hits *)step;
    struct report *const report = step->report;
    if (excerpt->count == 0 || !excerpt->selected)
        return;
    const struct format *const format = report->recipe.format;
    const bool traced =
        format->trace == TRACE_ALWAYS || (format->trace == TRACE_IN_COLOR && report->printer.color);
    struct shown_hit shown;
    describe_excerpt(report, excerpt, &shown);
    shown.record = describe_record(report, excerpt, &hits->record);
    shown.plain = hits->plain_names && hits->plain_files && table_is_plain(shown.record);
    for (size_t index = 0; index < excerpt->count && !report->failed; index++) {
        if (hit_is_empty(&excerpt->hits[index]))
            continue;
        describe_hit(report, excerpt, &excerpt->hits[index], traced, &shown);
        format->print(&report->printer, &shown, report_out(report));
        report_drain(report);
    }
}

static void release(struct step *step)
{
    struct hits *const hits = (struct hits *)step;
    buffer_free(&hits->record);
}

struct step *hits_step_create(struct report *report)
{
    struct hits *const hits = memory_zeroed(1, sizeof *hits);
    hits->step = (struct step){
        .take = take, .begin_input = begin_input, .release = release, .report = report};
    return &hits->step;
}
