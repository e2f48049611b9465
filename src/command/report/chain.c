/* Turns sorted hits into output. A cursor cuts each range of hits into excerpts, each with the hits
 * of one record, and hands them to a linked list of steps. The steps before selection change or
 * hold back hits, selection applies -v and -m, and the steps after it print or count. For each
 * input, only the steps that its recipe needs are linked.
 *
 * For example, `-k 2 --best record -m 2` on FASTA links three steps. With each hit written as its
 * number of errors, the steps do this:
 *
 *     record   cursor   best_record   selection             hits
 *     r1       2, 1     keeps the 1   1 of 2 hits used      prints it
 *     r2       no hit, so no excerpt
 *     r3       2, 2     keeps both    keeps the first,      prints it
 *                                     then sets `done`
 *
 * Invariants:
 * - Steps are linked in the order of enum step_name, and selection is always among them.
 * - Excerpts reach each step in input order. A record may come as several, and the last one has
 *   `last` set, unless a fault or `done` cuts the input short.
 * - What an excerpt points to is valid only during the call. A step that holds hits back copies
 *   them into a spool.
 * - The steps' `end_input` functions run in chain order, so hits that one step has held back still
 *   reach the later steps before those finish the input. */
#include "report/chain.h"

#include "base/memory.h"

void chain_create_steps(struct step_chain *chain, struct step *ids)
{
    struct report *const report = &chain->report;
    chain->steps[STEP_IDS] = ids;
    chain->steps[STEP_BEST_RECORD] = best_record_step_create(report);
    chain->steps[STEP_BEST_PATTERN] = best_pattern_step_create(report);
    chain->steps[STEP_OVERLAP] = overlap_step_create(report);
    chain->steps[STEP_BEST_LEFT] = best_record_step_create(report);
    chain->steps[STEP_BEST_SAMPLE] = best_sample_step_create(report);
    chain->steps[STEP_SELECTION] = selection_step_create(report);
    chain->steps[STEP_RECORDS] = records_step_create(report);
    chain->steps[STEP_LINES] = lines_step_create(report);
    chain->steps[STEP_HITS] = hits_step_create(report);
    chain->steps[STEP_RECORD_ROWS] = record_rows_step_create(report);
    chain->steps[STEP_MAP] = map_step_create(report);
    chain->steps[STEP_SUMMARY] = summary_step_create(report);
    chain->cursor.kernels = simd_available(0);
}

void chain_free(struct step_chain *chain)
{
    for (size_t name = 0; name < STEP_COUNT; name++) {
        struct step *const step = chain->steps[name];
        if (step != NULL && step->release != NULL)
            step->release(step);
        memory_free(step);
    }
    for (size_t index = 0; index < WRITER_COUNT; index++)
        writer_close(&chain->report.writers[index]);
    trace_free(&chain->report.trace);
    buffer_free(&chain->report.residues);
    buffer_free(&chain->report.marks);
    hit_list_free(&chain->report.primers);
    printer_free(&chain->report.printer);
    notes_free(&chain->report.notes);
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

static void choose_steps(const struct report *report, bool in_use[STEP_COUNT])
{
    const struct report_settings *const settings = report->settings;
    const struct recipe *const recipe = &report->recipe;
    const struct query *const query = report->legend->query;
    /* Without an allowance every hit is exact, so --best record and --best pattern drop nothing. */
    const bool hits_differ = query != NULL && query->options.allowance > 0;
    const bool trims = settings->trim != TRIM_NONE;
    const bool samples = report->legend->samples != NULL;
    const bool ranks = recipe->best == BEST_UNIQUE || ((hits_differ || settings->overhangs) &&
                                                       (recipe->best == BEST_RECORD || trims));
    const bool as_grep_o =
        settings->mode == REPORT_ONLY_MATCHING && report->printer.keep_case && !settings->overlap;
    in_use[STEP_IDS] = settings->ids_path != NULL;
    in_use[STEP_BEST_RECORD] = ranks && !samples && !trims;
    in_use[STEP_BEST_LEFT] = ranks && !samples && trims;
    in_use[STEP_BEST_SAMPLE] = samples;
    in_use[STEP_BEST_PATTERN] = hits_differ && recipe->best == BEST_PATTERN;
    in_use[STEP_OVERLAP] = (recipe->uses_every_hit || trims) && (settings->no_overlap || as_grep_o);
    in_use[STEP_SELECTION] = true;
    in_use[STEP_RECORDS] =
        recipe->prints_records || recipe->prints_unmatched || report->split != NULL;
    in_use[STEP_LINES] = recipe->prints_lines;
    in_use[STEP_HITS] = recipe->format != NULL;
    in_use[STEP_RECORD_ROWS] = settings->mode == REPORT_SUMMARY_BY_RECORD;
    in_use[STEP_MAP] = settings->mode == REPORT_MAP;
    in_use[STEP_SUMMARY] =
        settings->mode == REPORT_SUMMARY || settings->mode == REPORT_SUMMARY_BY_FILE;
}

/* Links the steps that the current input needs, begins the input in each, and returns the first. */
static struct step *link_steps(struct step_chain *chain)
{
    struct step *first = NULL;
    choose_steps(&chain->report, chain->in_use);
    for (size_t name = STEP_COUNT; name-- > 0;) {
        struct step *const step = chain->steps[name];
        if (!chain->in_use[name])
            continue;
        step->next = first;
        first = step;
        if (step->begin_input != NULL)
            step->begin_input(step);
    }
    return first;
}

bool chain_begin_input(struct step_chain *chain, const struct input_facts *facts,
                       const struct hit_legend *legend, struct fault *fault)
{
    struct report *const report = &chain->report;
    if (!settings_suit(report->settings, facts, fault))
        return false;
    report->facts = facts;
    report->legend = legend;
    report->file_names[0] = span_of_string(facts->name);
    report->file_names[1] = span_of_string(facts->mate_name != NULL ? facts->mate_name : "");
    report->recipe =
        recipe_make(report->settings, facts->format == FORMAT_TEXT, report->printer.color);
    report->selected_count = 0;
    report->hit_count = 0;
    report->printer.positions = report->recipe.positions;
    report->printer.keep_case =
        legend->query != NULL && legend->query->rule->options.alphabet == ALPHABET_TEXT;
    chain->cursor = (struct cursor){
        .report = report, .first = link_steps(chain), .kernels = chain->cursor.kernels};
    return true;
}

void chain_take(struct step_chain *chain, const struct hit_range *range)
{
    if (range->chunk->binary && chain->report.settings->binary == BINARY_SKIPPED) {
        chain->report.done = true;
        return;
    }
    if (chain->in_use[STEP_IDS])
        ids_step_foresee(chain->steps[STEP_IDS], range);

    if (range->chunk->bare_lines)
        cursor_take_lines(&chain->cursor, range);
    else
        cursor_take_records(&chain->cursor, range);
}

void chain_end_input(struct step_chain *chain)
{
    for (struct step *step = chain->cursor.first; step != NULL; step = step->next) {
        if (step->end_input != NULL)
            step->end_input(step);
    }
}
