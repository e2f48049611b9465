#include "run/run.h"

#include "input/source/source.h"

bool run_may_read(const struct run *run, const char *path, struct fault *fault)
{
    return !reporter_writes_to(run->reporter, path) || source_refuse_output(path, fault);
}

static bool open_parts(struct run *run, struct fault *fault)
{
    const struct settings *settings = run->settings;
    run->catalog = catalog_create(settings, fault);
    if (run->catalog == NULL)
        return false;
    if (settings->alphabet_given) {
        /* Wrong patterns can be told now, without waiting for any input. */
        const struct prepared *prepared = catalog_prepare(run->catalog, settings->letters.alphabet);
        if (prepared->failed)
            return fault_set(fault, "%s", prepared->fault.message);
    }
    run->reporter = reporter_create(&settings->report, run->several_files, settings->pool, fault);
    if (run->reporter == NULL)
        return false;
    for (size_t index = 0; index < settings->pattern_count; index++) {
        const struct pattern_argument *pattern = &settings->patterns[index];
        if (pattern->is_file && !run_may_read(run, pattern->text, fault))
            return false;
    }
    return true;
}

bool run_begin(struct run *run, const struct settings *settings, bool several_files)
{
    struct fault fault;
    *run = (struct run){.settings = settings, .several_files = several_files};
    if (!open_parts(run, &fault)) {
        message_print("%s", fault.message);
        run->failed = true;
        run->output_broken = true;
        return false;
    }
    run->console = console_create(settings->console);
    reporter_share_screen(run->reporter, run->console);
    return true;
}

enum report_verdict run_heed(struct run *run, enum report_verdict verdict,
                             const struct fault *fault)
{
    if (verdict == REPORT_FAILED && !run->output_broken) {
        console_hide_progress(run->console);
        message_print("%s", fault->message);
        run->failed = true;
        run->output_broken = true;
    }
    return verdict;
}

enum exit_status run_end(struct run *run)
{
    struct fault fault;
    console_hide_progress(run->console);
    if (!run->output_broken && !reporter_finish(run->reporter, !run->failed, &fault))
        run_heed(run, REPORT_FAILED, &fault);
    const bool selected = !run->output_broken && reporter_selected(run->reporter);
    reporter_free(run->reporter);
    catalog_free(run->catalog);
    console_free(run->console);
    if (selected && (!run->failed || run->settings->report.mode == REPORT_QUIET))
        return STATUS_SELECTED;
    return run->failed ? STATUS_ERROR : STATUS_NOTHING;
}

static void make_way(struct run *run)
{
    struct fault fault;
    console_hide_progress(run->console);
    if (!run->output_broken && !reporter_flush(run->reporter, &fault))
        run_heed(run, REPORT_FAILED, &fault);
}

void run_print_notes(struct run *run, struct notes *notes)
{
    if (notes_are_empty(notes))
        return;
    make_way(run);
    console_print_notes(run->console, notes);
}

void run_print_fault(struct run *run, const struct fault *fault)
{
    make_way(run);
    message_print("%s", fault->message);
    run->failed = true;
}

bool run_announce(struct run *run, struct prepared *prepared, const char *name)
{

    if (prepared->announced)
        return !prepared->failed;
    prepared->announced = true;
    if (prepared->failed) {
        struct fault fault = prepared->fault;
        if (run->several_files)
            fault_set(&fault, "%s, and any other %s input: %s", name,
                      alphabet_name(prepared->alphabet), fault.message);
        run_print_fault(run, &fault);
        return false;
    }
    run_print_notes(run, &prepared->notes);
    if (prepared->explanation.length > 0)
        make_way(run);
    console_print_lines(run->console, buffer_span(&prepared->explanation));
    return true;
}
