/* Prints each hit in the recipe's format. */
#include "base/memory.h"
#include "print/table.h"
#include "report/report.h"

struct hits {
    struct step step;

    const struct pattern_set *checked; /* the set for which `plain_names` was worked out */
    bool plain_names;
    bool plain_files;
};

/* Checks once whether any file or pattern name needs escaping, so that formats need not check for
 * each hit. */
static void begin_input(struct step *step)
{
    struct hits *const hits = (struct hits *)step;
    const struct report *const report = report_of(step);
    const struct pattern_set *const patterns =
        report->chain.matcher != NULL ? report->chain.matcher->names : NULL;
    hits->plain_files =
        table_is_plain(report->chain.file_names[0]) && table_is_plain(report->chain.file_names[1]);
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
    struct report *const report = report_of(step);
    if (excerpt->count == 0 || !excerpt->selected)
        return;
    const struct format *const format = report->recipe.format;
    const unsigned wanted =
        format->wanted | (format->colored && report->printer.color ? RESOLVE_ALIGNMENT : 0);
    struct resolved_hit shown;
    chain_resolve_excerpt(&report->chain, excerpt, &shown);
    shown.record = chain_record_name(&report->chain, excerpt);
    report->printer.plain_names =
        hits->plain_names && hits->plain_files && table_is_plain(shown.record);
    for (size_t index = 0; index < excerpt->count && !report->chain.failed; index++) {
        if (hit_is_empty(&excerpt->hits[index]))
            continue;
        chain_resolve_hit(&report->chain, excerpt, &excerpt->hits[index], wanted, &shown);
        format->print(&report->printer, &shown, report_out(report));
        report_drain(report);
    }
}

struct step *hits_step_create(struct report *report)
{
    struct hits *const hits = memory_zeroed(1, sizeof *hits);
    hits->step = (struct step){.take = take, .begin_input = begin_input, .chain = &report->chain};
    return &hits->step;
}
