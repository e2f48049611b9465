/* Feeds the chain of steps, and prints what concerns a whole input or the whole run: counts, file
 * names, summaries and notes. */
#include "report/reporter.h"

#include <inttypes.h>
#include <unistd.h>

#include "base/memory.h"
#include "console/message.h"
#include "input/source/source.h"
#include "print/table.h"
#include "report/draft.h"
#include "report/heading.h"
#include "report/outputs.h"

struct reporter {
    struct report report;
    bool prompt; /* output must not wait for a full block */
    struct heading heading;
    struct contents contents;
    bool selected;
    uint64_t assigned_count;
    bool left_early; /* some input was not read to its end */
    bool warned_of_quotes;
};

static bool chosen(enum choice choice, bool by_default)
{
    return choice == CHOICE_AUTO ? by_default : choice == CHOICE_ALWAYS;
}

static bool create_steps(struct report *report, struct fault *fault)
{
    const char *const ids_path = report->settings->ids_path;
    struct step *ids = NULL;
    if (ids_path != NULL && outputs_hold(report, ids_path))
        return fault_set(fault, "%s: the list of IDs is also the output; write to another file",
                         source_name(ids_path));
    if (ids_path != NULL && (ids = ids_step_create(report, fault)) == NULL)
        return false;
    report_create_steps(report, ids);
    return true;
}

struct reporter *reporter_create(const struct report_settings *settings, bool several_files,
                                 const struct pattern_set *names, struct pool *pool,
                                 struct fault *fault)
{
    struct reporter *const reporter = memory_zeroed(1, sizeof *reporter);
    struct report *const report = &reporter->report;
    report->settings = settings;
    if (!outputs_open(report, names, pool, fault) || !create_steps(&reporter->report, fault)) {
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
    reporter->heading.several_files = several_files;
    contents_start(&reporter->contents, report);
    reporter->prompt = terminal || settings->line_buffered;
    return reporter;
}

struct report *reporter_create_drafter(const struct reporter *reporter)
{
    return drafter_create(&reporter->report);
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

struct needs reporter_needs(const struct reporter *reporter, enum input_format format)
{
    return recipe_make(reporter->report.settings, format == FORMAT_TEXT,
                       reporter->report.printer.color)
        .needs;
}

bool reporter_writes_to(const struct reporter *reporter, const char *path)
{
    return outputs_hold(&reporter->report, path);
}

bool reporter_begin_input(struct reporter *reporter, const struct input_facts *facts,
                          const struct finder_goal *goal, struct fault *fault)
{
    struct report *const report = &reporter->report;
    if (!report_begin_input(&reporter->report, facts, goal, fault))
        return false;
    contents_begin_input(&reporter->contents, report);
    return heading_begin_input(&reporter->heading, report, fault);
}

static void print_notes(struct reporter *reporter)
{
    struct report *const report = &reporter->report;
    if (report->printer.quoted && !reporter->warned_of_quotes)
        notes_add(&report->chain.notes, NOTE_QUOTED_FIELDS,
                  "warning: fields that start with =, +, -, @ or \" have a ' in front, so that a "
                  "spreadsheet keeps them as text; --json gives them unchanged");
    reporter->warned_of_quotes = report->printer.quoted;
    if (report->printer.cut_name)
        notes_add(&report->chain.notes, NOTE_BED_NAME,
                  "names are cut to the 255 characters that BED allows; --tsv in its place gives "
                  "them whole");
    report->printer.cut_name = false;
    if (notes_are_empty(&report->chain.notes))
        return;
    outputs_make_way(report);
    console_print_notes(report->console, &report->chain.notes);
}

static enum verdict conclude(struct reporter *reporter, struct fault *fault)
{
    struct report *const report = &reporter->report;
    reporter->selected |= report->chain.selected_count > 0;
    reporter->left_early |= report->chain.done;
    print_notes(reporter);
    if (reporter->prompt && !report->chain.failed)
        report_check(report, outputs_flush(report, &report->chain.fault));
    if (report->chain.failed) {
        *fault = report->chain.fault;
        return VERDICT_FAILED;
    }
    if (report->settings->mode == REPORT_QUIET && report->recipe.presence_only &&
        reporter->selected)
        return VERDICT_ALL_DONE;
    return report->chain.done ? VERDICT_INPUT_DONE : VERDICT_GO_ON;
}

enum verdict reporter_take(struct reporter *reporter, const struct hit_range *range,
                           const struct draft *draft, struct fault *fault)
{
    draft_commit(draft, &reporter->report, range);
    return conclude(reporter, fault);
}

static void print_input_result(struct report *report)
{
    const enum report_mode mode = report->settings->mode;
    const struct span *const names = report->chain.file_names;
    struct buffer *const out = report_out(report);
    /* As in grep, -m 0 searches nothing, and so has no count to give. */
    if ((mode == REPORT_COUNT || mode == REPORT_COUNT_HITS) && report->settings->max_count > 0) {
        printer_file_prefix(&report->printer, names[0], ':', out);
        table_number(mode == REPORT_COUNT ? report->chain.selected_count : report->hit_count, '\n',
                     out);
    } else if (mode ==
               (report->chain.selected_count > 0 ? REPORT_FILES_WITH : REPORT_FILES_WITHOUT)) {
        printer_file_name(&report->printer, names[0], '\n', out);
        if (names[1].length > 0 && !span_equals(names[0], names[1]))
            printer_file_name(&report->printer, names[1], '\n', out);
    }
    report_drain(report);
}

enum verdict reporter_end_input(struct reporter *reporter, struct fault *fault)
{
    struct report *const report = &reporter->report;
    chain_end_input(&report->chain);
    print_input_result(report);
    contents_end_input(report);
    reporter->assigned_count += report->chain.selected_count;
    report->chain.done = false;
    return conclude(reporter, fault);
}

bool reporter_flush(struct reporter *reporter, struct fault *fault)
{
    return outputs_flush(&reporter->report, fault);
}

static void tell_of_split(const struct reporter *reporter, uint64_t record_count)
{
    const struct report *const report = &reporter->report;
    if (report->split != NULL && isatty(STDERR_FILENO))
        message_print("%" PRIu64 " assigned, %" PRIu64 " tied, %" PRIu64 " unmatched",
                      reporter->assigned_count, report->chain.tied_count,
                      record_count - reporter->assigned_count - report->chain.tied_count);
}

bool reporter_finish(struct reporter *reporter, const struct watch *watch, bool succeeded,
                     struct fault *fault)
{
    struct report *const report = &reporter->report;
    if (succeeded)
        heading_finish(&reporter->heading, report);
    if (reporter->heading.begun && (report->settings->mode == REPORT_SUMMARY ||
                                    report->settings->mode == REPORT_SUMMARY_BY_FILE))
        summary_step_print(reporter->report.steps[STEP_SUMMARY]);
    map_step_finish(reporter->report.steps[STEP_MAP]);
    if (succeeded && !reporter->left_early)
        watch_finish(watch, report->chain.tied_count, &report->chain.notes);
    if (succeeded && !reporter->left_early && reporter->report.steps[STEP_IDS] != NULL)
        ids_step_note_missing(reporter->report.steps[STEP_IDS]);
    if (succeeded)
        contents_note_names(&reporter->contents, report);
    print_notes(reporter);
    if (report->chain.failed) {
        *fault = report->chain.fault;
        return false;
    }
    if (!outputs_finish(report, fault) || (succeeded && !outputs_commit(report, fault)))
        return false;
    if (succeeded)
        tell_of_split(reporter, watch->record_count);
    return true;
}

void reporter_tell_of_discard(const struct reporter *reporter)
{
    outputs_tell_of_discard(&reporter->report);
}

bool reporter_selected(const struct reporter *reporter)
{
    return reporter->selected;
}

void reporter_free(struct reporter *reporter)
{
    if (reporter == NULL)
        return;
    report_free(&reporter->report);
    split_close(reporter->report.split);
    heading_free(&reporter->heading);
    memory_free(reporter);
}
