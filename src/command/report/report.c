#include "report/report.h"

void report_create_steps(struct report *report, struct step *ids)
{
    report->steps[STEP_IDS] = ids;
    report->steps[STEP_SELECTION] = selection_step_create(report);
    report->steps[STEP_RECORDS] = records_step_create(report);
    report->steps[STEP_LINES] = lines_step_create(report);
    report->steps[STEP_HITS] = hits_step_create(report);
    report->steps[STEP_RECORD_ROWS] = record_rows_step_create(report);
    report->steps[STEP_MAP] = map_step_create(report);
    report->steps[STEP_SUMMARY] = summary_step_create(report);
}

void report_free(struct report *report)
{
    for (size_t name = 0; name < STEP_COUNT; name++)
        step_free(report->steps[name]);
    for (size_t index = 0; index < WRITER_COUNT; index++)
        writer_close(&report->writers[index]);
    chain_free(&report->chain);
    printer_free(&report->printer);
}

static bool settings_suit(const struct report_settings *settings, const struct input_facts *facts,
                          struct fault *fault)
{
    const bool lines = facts->format == FORMAT_TEXT;
    if (facts->empty)
        return true;
    if (settings->context_given && !lines)
        return fault_set(fault,
                         "%s: -A, -B and -C need lines, but this holds sequence records; use "
                         "--flank N for the letters around a hit, or --input text",
                         facts->name);
    if (settings->trim != TRIM_NONE &&
        (facts->format == FORMAT_GENBANK || facts->format == FORMAT_EMBL))
        return fault_set(fault,
                         "%s: --trim would leave the features of GenBank or EMBL wrong; convert "
                         "the file to FASTA",
                         facts->name);
    if (settings->ids_path != NULL && lines)
        return fault_set(fault,
                         "%s: --ids needs FASTA, FASTQ, GenBank or EMBL, but this is text; use -f "
                         "to look for words in it",
                         facts->name);
    return true;
}

/* Links the steps that the current input needs, and returns the first. */
static struct step *link_steps(struct report *report)
{
    const enum report_mode mode = report->settings->mode;
    const struct recipe *const recipe = &report->recipe;
    const bool in_use[STEP_COUNT] = {
        [STEP_IDS] = report->steps[STEP_IDS] != NULL,
        [STEP_SELECTION] = true,
        [STEP_RECORDS] =
            recipe->prints_records || recipe->prints_unmatched || report->split != NULL,
        [STEP_LINES] = recipe->prints_lines,
        [STEP_HITS] = recipe->format != NULL,
        [STEP_RECORD_ROWS] = mode == REPORT_SUMMARY_BY_RECORD,
        [STEP_MAP] = mode == REPORT_MAP,
        [STEP_SUMMARY] = mode == REPORT_SUMMARY || mode == REPORT_SUMMARY_BY_FILE,
    };
    struct step *first = NULL;
    for (size_t name = STEP_COUNT; name-- > 0;) {
        if (in_use[name]) {
            report->steps[name]->next = first;
            first = report->steps[name];
        }
    }
    return first;
}

bool report_begin_input(struct report *report, const struct input_facts *facts,
                        const struct finder_goal *goal, struct fault *fault)
{
    const struct report_settings *const settings = report->settings;
    if (!settings_suit(settings, facts, fault))
        return false;
    report->recipe = recipe_make(settings, facts->format == FORMAT_TEXT, report->printer.color);
    /* On text, -o prints what grep's does. */
    report->recipe.needs.no_overlap |= settings->mode == REPORT_ONLY_MATCHING &&
                                       goal->matcher->alphabet == ALPHABET_TEXT &&
                                       !settings->search->rules.match.overlap;
    report->hit_count = 0;
    report->printer.positions = report->recipe.positions;
    chain_begin_input(&report->chain, facts, goal, &report->recipe.needs, link_steps(report));
    return true;
}

void report_take(struct report *report, const struct hit_range *range)
{
    if (range->chunk->binary && report->settings->binary == BINARY_SKIPPED) {
        report->chain.done = true;
        return;
    }
    if (report->steps[STEP_IDS] != NULL)
        ids_step_foresee(report->steps[STEP_IDS], range);
    chain_take(&report->chain, range);
}
