#include "run/session.h"

#include "console/message.h"
#include "input/source/source.h"

bool session_may_read(const struct session *session, const char *path, struct fault *fault)
{
    return !reporter_writes_to(session->reporter, path) || source_refuse_output(path, fault);
}

static bool open_parts(struct session *session, struct fault *fault)
{
    const struct settings *settings = session->settings;
    session->catalog = catalog_create(settings, fault);
    if (session->catalog == NULL)
        return false;
    const struct pattern_set *names = NULL;
    if (settings->alphabet_given || settings->report.split_templates[0] != NULL) {
        /* The patterns are prepared now if the alphabet is known or --split needs their names, so
         * an error in them is reported before any input is read. */
        const struct prepared *prepared = catalog_prepare_names(session->catalog);
        if (prepared->failed)
            return fault_set(fault, "%s", prepared->fault.message);
        names = prepared->query != NULL ? legend_patterns(&prepared->legend) : NULL;
    }
    session->reporter =
        reporter_create(&settings->report, session->several_files, names, settings->pool, fault);
    if (session->reporter == NULL)
        return false;
    for (size_t index = 0; index < settings->pattern_count; index++) {
        const struct pattern_argument *pattern = &settings->patterns[index];
        if (pattern->is_file && !session_may_read(session, pattern->text, fault))
            return false;
    }
    return true;
}

bool session_begin(struct session *session, const struct settings *settings, bool several_files)
{
    struct fault fault;
    *session = (struct session){.settings = settings, .several_files = several_files};
    if (!open_parts(session, &fault)) {
        message_print("%s", fault.message);
        session->failed = true;
        session->output_broken = true;
        return false;
    }
    session->console = console_create(settings->console);
    reporter_share_screen(session->reporter, session->console);
    return true;
}

enum report_verdict session_heed(struct session *session, enum report_verdict verdict,
                                 const struct fault *fault)
{
    if (verdict == REPORT_FAILED && !session->output_broken) {
        console_hide_progress(session->console);
        message_print("%s", fault->message);
        session->failed = true;
        session->output_broken = true;
    }
    return verdict;
}

enum exit_status session_end(struct session *session)
{
    struct fault fault;
    console_hide_progress(session->console);
    if (!session->output_broken && !reporter_finish(session->reporter, !session->failed, &fault))
        session_heed(session, REPORT_FAILED, &fault);
    if (session->failed && session->reporter != NULL)
        reporter_tell_of_discard(session->reporter);
    const bool selected = !session->output_broken && reporter_selected(session->reporter);
    reporter_free(session->reporter);
    catalog_free(session->catalog);
    console_free(session->console);
    if (selected && (!session->failed || session->settings->report.mode == REPORT_QUIET))
        return STATUS_SELECTED;
    return session->failed ? STATUS_ERROR : STATUS_NOTHING;
}

static void make_way(struct session *session)
{
    struct fault fault;
    console_hide_progress(session->console);
    if (!session->output_broken && !reporter_flush(session->reporter, &fault))
        session_heed(session, REPORT_FAILED, &fault);
}

void session_print_notes(struct session *session, struct notes *notes)
{
    if (notes_are_empty(notes))
        return;
    make_way(session);
    console_print_notes(session->console, notes);
}

void session_print_fault(struct session *session, const struct fault *fault)
{
    make_way(session);
    message_print("%s", fault->message);
    session->failed = true;
}

bool session_announce(struct session *session, struct prepared *prepared, const char *name)
{

    if (prepared->announced)
        return !prepared->failed;
    prepared->announced = true;
    if (prepared->failed) {
        struct fault fault = prepared->fault;
        if (session->several_files)
            fault_set(&fault, "%s, and any other %s input: %s", name,
                      alphabet_name(prepared->alphabet), fault.message);
        session_print_fault(session, &fault);
        return false;
    }
    session_print_notes(session, &prepared->notes);
    if (prepared->explanation.length > 0)
        make_way(session);
    console_print_lines(session->console, buffer_span(&prepared->explanation));
    return true;
}
