#include "report/report.h"

static const struct format *format_of(enum report_mode mode, bool lines)
{
    switch (mode) {
    case REPORT_DEFAULT:
        return lines ? NULL : &format_default;
    case REPORT_ONLY_MATCHING:
        return lines ? NULL : &format_only_matching;
    case REPORT_ALIGN:
        return &format_align;
    case REPORT_TSV:
        return &format_tsv;
    case REPORT_JSON:
        return &format_json;
    case REPORT_BED:
        return &format_bed;
    case REPORT_FASTA:
        return &format_fasta;
    default:
        return NULL;
    }
}

static void choose_output(struct recipe *recipe, const struct report_settings *settings)
{
    const bool inverted_records = settings->mode == REPORT_DEFAULT && settings->invert;
    const enum report_mode mode =
        inverted_records && !recipe->lines ? REPORT_RECORDS : settings->mode;
    recipe->prints_lines =
        recipe->lines && (mode == REPORT_DEFAULT || mode == REPORT_ONLY_MATCHING);
    const bool splits = settings->split_templates[0] != NULL;
    recipe->prints_records = mode == REPORT_RECORDS && !splits;
    recipe->needs.best_hit = splits || settings->trim != TRIM_NONE;
    recipe->prints_unmatched = settings->unmatched_paths[0] != NULL;
    recipe->format = format_of(mode, recipe->lines);
    recipe->positions =
        mode == REPORT_ONLY_MATCHING ? settings->show_position : !settings->no_position;
    recipe->needs.flank =
        recipe->format != NULL && recipe->format->flanks
            ? settings->flank * (settings->search->rules.genetic_code != 0 ? 3 : 1)
            : 0;
    recipe->presence_only =
        !recipe->prints_unmatched && !splits &&
        (mode == REPORT_FILES_WITH || mode == REPORT_FILES_WITHOUT || mode == REPORT_QUIET);
    recipe->needs.context = recipe->prints_lines && settings->context_given;
    recipe->needs.before = recipe->needs.context ? settings->before_context : 0;
    recipe->needs.after = recipe->needs.context ? settings->after_context : 0;
}

/* Returns BEST_NONE where --best cannot change the output. --best record leaves a hit in every
 * record that has any, but for an overhang, so it matters only if hits are shown or counted. --best
 * pattern leaves a hit in every input that has any, so it does not matter if presence alone is
 * reported. A tie under --best unique can leave no hit, so that scope always matters. */
static enum best_scope choose_best(const struct recipe *recipe,
                                   const struct report_settings *settings)
{
    const bool shows_hits = recipe->needs.every_hit || recipe->prints_lines ||
                            settings->search->rules.match.overhang > 0;
    const bool idle = settings->search->best == BEST_RECORD
                          ? !shows_hits
                          : recipe->presence_only && !settings->invert;
    return idle && settings->search->best != BEST_UNIQUE ? BEST_NONE : settings->search->best;
}

struct recipe recipe_make(const struct report_settings *settings, bool lines, bool color)
{
    const enum report_mode mode = settings->mode;
    const bool by_id = settings->ids_path != NULL;
    const bool splits = settings->split_templates[0] != NULL;
    const bool rows = mode == REPORT_SUMMARY_BY_RECORD;
    struct recipe recipe = {.lines = lines};
    choose_output(&recipe, settings);
    recipe.marks_records = color && recipe.prints_records && !by_id && !settings->invert &&
                           settings->trim == TRIM_NONE;
    recipe.needs.every_hit = recipe.format != NULL || recipe.marks_records || mode == REPORT_MAP ||
                             mode == REPORT_COUNT_HITS || mode == REPORT_SUMMARY ||
                             mode == REPORT_SUMMARY_BY_FILE || rows ||
                             mode == REPORT_ONLY_MATCHING || (recipe.prints_lines && color);
    recipe.needs.best = choose_best(&recipe, settings);
    recipe.needs.numbers = recipe.format != NULL || rows || mode == REPORT_MAP ||
                           recipe.needs.context || (recipe.prints_lines && recipe.positions);
    recipe.needs.ids = !lines && (recipe.format != NULL || rows || mode == REPORT_MAP || by_id);
    recipe.needs.raw =
        recipe.prints_lines || recipe.prints_records || recipe.prints_unmatched || splits;
    recipe.needs.headers = by_id;
    recipe.needs.leftmost_hit = recipe.prints_lines;
    recipe.needs.trim = settings->trim;
    recipe.needs.no_overlap =
        settings->search->no_overlap && (recipe.needs.every_hit || settings->trim != TRIM_NONE);
    recipe.needs.every_record =
        settings->invert || recipe.prints_unmatched || by_id || splits || rows;
    recipe.needs.counts_only = mode == REPORT_COUNT && !recipe.needs.every_record &&
                               recipe.needs.best == BEST_NONE &&
                               settings->max_count == REPORT_NO_LIMIT;
    return recipe;
}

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
