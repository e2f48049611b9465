/* Chains the steps for each input, and prints what is said of an input or of the run as a whole. */
#include "report/reporter.h"

#include <stdlib.h>

#include "base/memory.h"
#include "input/source/source.h"
#include "output/table.h"
#include "report/outputs.h"
#include "report/walker.h"

/* In the order of the chain. */
enum step_name {
    STEP_IDS,
    STEP_BEST_RECORD,
    STEP_BEST_PATTERN,
    STEP_OVERLAP,
    STEP_SELECTION,
    STEP_RECORDS,
    STEP_LINES,
    STEP_HITS,
    STEP_SUMMARY,
    STEP_COUNT,
};

struct reporter {
    struct report report;
    struct step *steps[STEP_COUNT];
    struct walker walker;
    bool prompt; /* output must not wait for a full block */
    bool begun;  /* an input has been */
    bool selected;
    bool left_early; /* some input was not read to its end */
    bool warned_of_quotes;
};

static bool chosen(enum choice choice, bool by_default)
{
    return choice == CHOICE_AUTO ? by_default : choice == CHOICE_ALWAYS;
}

static bool create_steps(struct reporter *reporter, struct fault *fault)
{
    struct report *const report = &reporter->report;
    reporter->steps[STEP_BEST_RECORD] = best_record_step_create(report);
    reporter->steps[STEP_BEST_PATTERN] = best_pattern_step_create(report);
    reporter->steps[STEP_OVERLAP] = overlap_step_create(report);
    reporter->steps[STEP_SELECTION] = selection_step_create(report);
    reporter->steps[STEP_RECORDS] = records_step_create(report);
    reporter->steps[STEP_LINES] = lines_step_create(report);
    reporter->steps[STEP_HITS] = hits_step_create(report);
    reporter->steps[STEP_SUMMARY] = summary_step_create(report);

    const char *const ids_path = report->settings->ids_path;
    if (ids_path == NULL)
        return true;
    if (outputs_hold(report, ids_path))
        return fault_set(fault, "%s: the list of IDs is also the output; write to another file",
                         source_name(ids_path));
    reporter->steps[STEP_IDS] = ids_step_create(report, fault);
    return reporter->steps[STEP_IDS] != NULL;
}

struct reporter *reporter_create(const struct report_settings *settings, bool several_files,
                                 unsigned threads, struct fault *fault)
{
    struct reporter *const reporter = memory_zeroed(1, sizeof *reporter);
    struct report *const report = &reporter->report;
    report->settings = settings;
    if (!outputs_open(report, threads, fault) || !create_steps(reporter, fault)) {
        reporter_free(reporter);
        return NULL;
    }
    const bool terminal = sink_is_terminal(report->writers[WRITER_OUT].sink);
    report->printer = (struct printer){
        .color = chosen(settings->color, terminal),
        .terminal = terminal,
        .file_names = chosen(settings->file_names, several_files),
        .null_after_name = settings->null_after_name,
    };
    reporter->prompt = terminal || settings->line_buffered;
    reporter->walker.kernels = simd_available(0);
    return reporter;
}

void reporter_share_screen(struct reporter *reporter, struct console *console)
{
    reporter->report.console = console;
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        struct writer *const writer = &reporter->report.writers[index];
        if (writer->sink != NULL && sink_is_terminal(writer->sink))
            writer->bar = console;
    }
}

static struct recipe recipe_for(const struct report *report, enum input_format format)
{
    return recipe_make(report->settings, format == FORMAT_TEXT, report->printer.color);
}

struct report_needs reporter_needs(const struct reporter *reporter, enum input_format format)
{
    const struct recipe recipe = recipe_for(&reporter->report, format);
    return (struct report_needs){
        .flank = recipe.flank,
        .keep_raw = recipe.uses_raw,
        .first_hit_only = !recipe.uses_every_hit && recipe.best == BEST_NONE,
    };
}

bool reporter_writes_to(const struct reporter *reporter, const char *path)
{
    return outputs_hold(&reporter->report, path);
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
    if (settings->ids_path != NULL && lines)
        return fault_set(fault,
                         "%s: --ids needs FASTA, FASTQ, GenBank or EMBL, but this is text; use -f "
                         "to look for words in it",
                         facts->name);
    return true;
}

/* Returns the first step. */
static struct step *chain_steps(const struct reporter *reporter)
{
    const struct report *const report = &reporter->report;
    const struct report_settings *const settings = report->settings;
    const struct recipe *const recipe = &report->recipe;
    const struct query *const query = report->legend->query;
    const bool hits_differ = query != NULL && query->options.allowance > 0;
    const bool as_grep_o = settings->mode == REPORT_ONLY_MATCHING && report->printer.keep_case;
    const bool wanted[STEP_COUNT] = {
        [STEP_IDS] = settings->ids_path != NULL,
        [STEP_BEST_RECORD] = hits_differ && recipe->best == BEST_RECORD,
        [STEP_BEST_PATTERN] = hits_differ && recipe->best == BEST_PATTERN,
        [STEP_OVERLAP] = recipe->uses_every_hit && (settings->no_overlap || as_grep_o),
        [STEP_SELECTION] = true,
        [STEP_RECORDS] = recipe->prints_records || recipe->prints_unmatched,
        [STEP_LINES] = recipe->prints_lines,
        [STEP_HITS] = recipe->format != NULL,
        [STEP_SUMMARY] = settings->mode == REPORT_SUMMARY && query != NULL,
    };
    struct step *first = NULL;
    for (size_t name = STEP_COUNT; name-- > 0;) {
        struct step *const step = reporter->steps[name];
        if (!wanted[name])
            continue;
        step->next = first;
        first = step;
        if (step->begin_input != NULL)
            step->begin_input(step);
    }
    return first;
}

/* It waits for an input, so that a run that cannot start prints nothing. */
static void print_heading(struct reporter *reporter)
{
    const struct format *const format = recipe_for(&reporter->report, FORMAT_AUTO).format;
    if (!reporter->begun && format != NULL && format->heading != NULL)
        buffer_append_string(report_out(&reporter->report), format->heading);
    reporter->begun = true;
}

bool reporter_begin_input(struct reporter *reporter, const struct input_facts *facts,
                          const struct hit_legend *legend, struct fault *fault)
{
    struct report *const report = &reporter->report;
    if (!settings_suit(report->settings, facts, fault))
        return false;
    report->facts = facts;
    report->legend = legend;
    report->file_names[0] = span_of_string(facts->name);
    report->file_names[1] = span_of_string(facts->mate_name != NULL ? facts->mate_name : "");
    report->recipe = recipe_for(report, facts->format);
    report->selected_count = 0;
    report->hit_count = 0;
    report->printer.positions = report->recipe.positions;
    report->printer.keep_case =
        legend->query != NULL && legend->query->rule->options.alphabet == ALPHABET_TEXT;
    reporter->walker = (struct walker){
        .report = report, .first = chain_steps(reporter), .kernels = reporter->walker.kernels};
    print_heading(reporter);
    return true;
}

static void print_notes(struct reporter *reporter)
{
    struct report *const report = &reporter->report;
    if (report->printer.quoted && !reporter->warned_of_quotes)
        notes_add(&report->notes, NOTE_QUOTED_FIELDS,
                  "warning: fields that start with =, +, - or @ have a ' in front, so that a "
                  "spreadsheet keeps them as text; --json gives them unchanged");
    reporter->warned_of_quotes = report->printer.quoted;
    if (report->printer.cut_name)
        notes_add(&report->notes, NOTE_BED_NAME,
                  "names are cut to the 255 characters that BED allows; --tsv in its place gives "
                  "them whole");
    report->printer.cut_name = false;
    if (notes_are_empty(&report->notes))
        return;
    outputs_make_way(report);
    console_print_notes(report->console, &report->notes);
}

static enum report_verdict conclude(struct reporter *reporter, struct fault *fault)
{
    struct report *const report = &reporter->report;
    reporter->selected |= report->selected_count > 0;
    reporter->left_early |= report->done;
    print_notes(reporter);
    if (reporter->prompt && !report->failed)
        report_check(report, outputs_flush(report, &report->fault));
    if (report->failed) {
        *fault = report->fault;
        return REPORT_FAILED;
    }
    if (report->settings->mode == REPORT_QUIET && report->recipe.presence_only &&
        reporter->selected)
        return REPORT_ALL_DONE;
    return report->done ? REPORT_INPUT_DONE : REPORT_GO_ON;
}

enum report_verdict reporter_take(struct reporter *reporter, const struct hit_batch *batch,
                                  struct fault *fault)
{
    if (reporter->steps[STEP_IDS] != NULL)
        ids_step_foresee(reporter->steps[STEP_IDS], batch->chunk);
    if (batch->chunk->bare_lines)
        walker_take_lines(&reporter->walker, batch);
    else
        walker_take_records(&reporter->walker, batch);
    return conclude(reporter, fault);
}

static void print_input_result(struct report *report)
{
    const enum report_mode mode = report->settings->mode;
    const struct span *const names = report->file_names;
    struct buffer *const out = report_out(report);
    /* As in grep, -m 0 searches nothing, and so has no count to give. */
    if ((mode == REPORT_COUNT || mode == REPORT_COUNT_HITS) && report->settings->max_count > 0) {
        printer_file_prefix(&report->printer, names[0], ':', out);
        table_number(mode == REPORT_COUNT ? report->selected_count : report->hit_count, '\n', out);
    } else if (mode == (report->selected_count > 0 ? REPORT_FILES_WITH : REPORT_FILES_WITHOUT)) {
        printer_file_name(&report->printer, names[0], '\n', out);
        if (names[1].length > 0 && !span_equals(names[0], names[1]))
            printer_file_name(&report->printer, names[1], '\n', out);
    }
    report_drain(report);
}

enum report_verdict reporter_end_input(struct reporter *reporter, struct fault *fault)
{
    struct report *const report = &reporter->report;
    for (struct step *step = reporter->walker.first; step != NULL; step = step->next) {
        if (step->end_input != NULL)
            step->end_input(step);
    }
    print_input_result(report);
    report->done = false;
    return conclude(reporter, fault);
}

bool reporter_flush(struct reporter *reporter, struct fault *fault)
{
    return outputs_flush(&reporter->report, fault);
}

bool reporter_finish(struct reporter *reporter, bool succeeded, struct fault *fault)
{
    struct report *const report = &reporter->report;
    if (succeeded)
        print_heading(reporter);
    if (reporter->begun && report->settings->mode == REPORT_SUMMARY)
        summary_step_print(reporter->steps[STEP_SUMMARY]);
    if (succeeded && !reporter->left_early && reporter->steps[STEP_IDS] != NULL)
        ids_step_note_missing(reporter->steps[STEP_IDS]);
    print_notes(reporter);
    if (report->failed) {
        *fault = report->fault;
        return false;
    }
    if (!succeeded && reporter->begun)
        outputs_tell_of_discard(report);
    return outputs_finish(report, succeeded, fault);
}

bool reporter_selected(const struct reporter *reporter)
{
    return reporter->selected;
}

void reporter_free(struct reporter *reporter)
{
    if (reporter == NULL)
        return;
    for (size_t name = 0; name < STEP_COUNT; name++) {
        struct step *const step = reporter->steps[name];
        if (step != NULL && step->release != NULL)
            step->release(step);
        free(step);
    }
    outputs_close(&reporter->report);
    printer_free(&reporter->report.printer);
    notes_free(&reporter->report.notes);
    free(reporter);
}
