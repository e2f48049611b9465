/* Feeds the chain of steps, and prints what concerns a whole input or the whole run: counts, file
 * names, summaries and notes. */
#include "report/reporter.h"

#include <inttypes.h>
#include <unistd.h>

#include "base/memory.h"
#include "console/message.h"
#include "input/source/source.h"
#include "print/table.h"
#include "report/contents.h"
#include "report/draft.h"
#include "report/heading.h"
#include "report/outputs.h"

struct reporter {
    struct step_chain chain;
    bool prompt; /* output must not wait for a full block */
    struct heading heading;
    struct contents contents;
    bool selected;
    uint64_t record_count; /* of the whole run, under --best unique; a pair counts once */
    uint64_t assigned_count;
    uint64_t mate_count; /* of the current input */
    bool left_early;     /* some input was not read to its end */
    bool warned_of_quotes;
};

static bool chosen(enum choice choice, bool by_default)
{
    return choice == CHOICE_AUTO ? by_default : choice == CHOICE_ALWAYS;
}

static bool create_steps(struct step_chain *chain, struct fault *fault)
{
    const char *const ids_path = chain->report.settings->ids_path;
    struct step *ids = NULL;
    if (ids_path != NULL && outputs_hold(&chain->report, ids_path))
        return fault_set(fault, "%s: the list of IDs is also the output; write to another file",
                         source_name(ids_path));
    if (ids_path != NULL && (ids = ids_step_create(&chain->report, fault)) == NULL)
        return false;
    chain_create_steps(chain, ids);
    return true;
}

struct reporter *reporter_create(const struct report_settings *settings, bool several_files,
                                 const struct pattern_set *names, struct pool *pool,
                                 struct fault *fault)
{
    struct reporter *const reporter = memory_zeroed(1, sizeof *reporter);
    struct report *const report = &reporter->chain.report;
    report->settings = settings;
    if (!outputs_open(report, names, pool, fault) || !create_steps(&reporter->chain, fault)) {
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

struct step_chain *reporter_create_drafter(const struct reporter *reporter)
{
    return drafter_create(&reporter->chain);
}

void reporter_share_screen(struct reporter *reporter, struct console *console)
{
    reporter->chain.report.console = console;
    for (size_t index = 0; index < WRITER_COUNT; index++) {
        struct writer *const writer = &reporter->chain.report.writers[index];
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
    const struct recipe recipe = recipe_for(&reporter->chain.report, format);
    const struct report_settings *const settings = reporter->chain.report.settings;
    return (struct report_needs){
        .flank = recipe.flank,
        .exact_suffices =
            !(settings->trim != TRIM_NONE && settings->no_overlap) &&
            (recipe.best == BEST_RECORD || recipe.best == BEST_UNIQUE ||
             (recipe.best == BEST_NONE && !recipe.uses_every_hit && !recipe.prints_lines)),
        .keep_raw = recipe.uses_raw,
        .every_record = recipe.every_record,
        .first_hit_only =
            !recipe.uses_every_hit && !recipe.uses_best_hit && recipe.best == BEST_NONE,
    };
}

bool reporter_writes_to(const struct reporter *reporter, const char *path)
{
    return outputs_hold(&reporter->chain.report, path);
}

bool reporter_begin_input(struct reporter *reporter, const struct input_facts *facts,
                          const struct hit_legend *legend, struct fault *fault)
{
    struct report *const report = &reporter->chain.report;
    if (!chain_begin_input(&reporter->chain, facts, legend, fault))
        return false;
    contents_begin_input(&reporter->contents, report);
    return heading_begin_input(&reporter->heading, report, fault);
}

static void print_notes(struct reporter *reporter)
{
    struct report *const report = &reporter->chain.report;
    if (report->printer.quoted && !reporter->warned_of_quotes)
        notes_add(&report->notes, NOTE_QUOTED_FIELDS,
                  "warning: fields that start with =, +, -, @ or \" have a ' in front, so that a "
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
    struct report *const report = &reporter->chain.report;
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

enum report_verdict reporter_take(struct reporter *reporter, const struct hit_range *range,
                                  const struct draft *draft, struct fault *fault)
{
    draft_commit(draft, &reporter->chain, range);
    if (reporter->chain.report.recipe.best == BEST_UNIQUE)
        reporter->mate_count += hit_range_count_records(range);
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
    struct report *const report = &reporter->chain.report;
    chain_end_input(&reporter->chain);
    print_input_result(report);
    contents_end_input(report);
    reporter->record_count += reporter->mate_count / (report->facts->mate_name != NULL ? 2 : 1);
    reporter->assigned_count += report->selected_count;
    reporter->mate_count = 0;
    report->done = false;
    return conclude(reporter, fault);
}

bool reporter_flush(struct reporter *reporter, struct fault *fault)
{
    return outputs_flush(&reporter->chain.report, fault);
}

static void note_ties(struct reporter *reporter)
{
    struct report *const report = &reporter->chain.report;
    if (report->tied_count > reporter->record_count / 100)
        notes_add(&report->notes, NOTE_TIES,
                  "%" PRIu64 " of %" PRIu64
                  " records are tied between different names, and count as having no hit; to see "
                  "which names, list the hits with --best record; --window keeps out chance hits",
                  report->tied_count, reporter->record_count);
}

static void tell_of_split(const struct reporter *reporter)
{
    const struct report *const report = &reporter->chain.report;
    if (report->split != NULL && isatty(STDERR_FILENO))
        message_print("%" PRIu64 " assigned, %" PRIu64 " tied, %" PRIu64 " unmatched",
                      reporter->assigned_count, report->tied_count,
                      reporter->record_count - reporter->assigned_count - report->tied_count);
}

bool reporter_finish(struct reporter *reporter, bool succeeded, struct fault *fault)
{
    struct report *const report = &reporter->chain.report;
    if (succeeded)
        heading_finish(&reporter->heading, report);
    if (reporter->heading.begun && (report->settings->mode == REPORT_SUMMARY ||
                                    report->settings->mode == REPORT_SUMMARY_BY_FILE))
        summary_step_print(reporter->chain.steps[STEP_SUMMARY]);
    map_step_finish(reporter->chain.steps[STEP_MAP]);
    if (succeeded && !reporter->left_early)
        note_ties(reporter);
    if (succeeded && !reporter->left_early && reporter->chain.steps[STEP_IDS] != NULL)
        ids_step_note_missing(reporter->chain.steps[STEP_IDS]);
    if (succeeded)
        contents_note_names(&reporter->contents, report);
    print_notes(reporter);
    if (report->failed) {
        *fault = report->fault;
        return false;
    }
    if (!outputs_finish(report, fault) || (succeeded && !outputs_commit(report, fault)))
        return false;
    if (succeeded)
        tell_of_split(reporter);
    return true;
}

void reporter_tell_of_discard(const struct reporter *reporter)
{
    outputs_tell_of_discard(&reporter->chain.report);
}

bool reporter_selected(const struct reporter *reporter)
{
    return reporter->selected;
}

void reporter_free(struct reporter *reporter)
{
    if (reporter == NULL)
        return;
    chain_free(&reporter->chain);
    split_close(reporter->chain.report.split);
    heading_free(&reporter->heading);
    memory_free(reporter);
}
