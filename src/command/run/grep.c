/* An ordinary search: the client of a pass that hands the hits to the reporter. It also prints the
 * run's messages, each after the results before it, and decides the exit status. */
#include "run/settings.h"

#include <sys/stat.h>
#include <unistd.h>

#include "console/message.h"
#include "input/source/source.h"
#include "report/draft.h"
#include "report/reporter.h"

/* Once the pass has started, only the thread that commits may change this. */
struct session {
    const struct settings *settings;
    struct search *search;
    struct reporter *reporter;
    struct console *console;
    struct watch watch;
    struct notes notes; /* not yet printed */
    bool several_files;
    bool failed;
    bool output_broken;
};

/* Returns `verdict`. If that is the run's first VERDICT_FAILED, also prints `fault`. */
static enum verdict heed(struct session *session, enum verdict verdict, const struct fault *fault)
{
    if (verdict == VERDICT_FAILED && !session->output_broken) {
        console_hide_progress(session->console);
        message_print("%s", fault->message);
        session->failed = session->output_broken = true;
    }
    return verdict;
}

static void make_way(struct session *session)
{
    struct fault fault;
    console_hide_progress(session->console);
    if (!session->output_broken && !reporter_flush(session->reporter, &fault))
        heed(session, VERDICT_FAILED, &fault);
}

static void print_notes(struct session *session)
{
    if (notes_are_empty(&session->notes))
        return;
    make_way(session);
    console_print_notes(session->console, &session->notes);
}

static void print_fault(struct session *session, const struct fault *fault)
{
    make_way(session);
    message_print("%s", fault->message);
    session->failed = true;
}

static void print_explanation(struct session *session, const struct buffer *lines)
{
    if (lines->length > 0)
        make_way(session);
    console_print_lines(session->console, buffer_span(lines));
}

/* Printing a message first flushes the output. If that write failed, the run must end, whatever the
 * verdict was. */
static enum verdict unless_broken(const struct session *session, enum verdict verdict)
{
    return session->output_broken ? VERDICT_FAILED : verdict;
}

static bool may_read(void *context, const char *path, struct fault *fault)
{
    const struct session *const session = context;
    return !reporter_writes_to(session->reporter, path) || source_refuse_output(path, fault);
}

static bool admit(void *context, struct input *input)
{
    const struct session *const session = context;
    const struct needs needs = reporter_needs(session->reporter, input->facts.format);
    return input_admit(input, session->search, &needs);
}

static void *create_drafter(void *session)
{
    return reporter_create_drafter(((const struct session *)session)->reporter);
}

static void free_drafter(void *drafter)
{
    drafter_free(drafter);
}

static size_t make_draft(void *drafter, const struct input *input, const struct hit_range *range,
                         void *draft)
{
    drafter_draft(drafter, &input->facts, &input->goal, range, draft);
    return draft_size(draft);
}

static void release_draft(void *draft)
{
    draft_free(draft);
}

/* -s hides missing and unreadable files, as in grep, but never a fault in what was read. */
static bool is_hidden(const struct settings *settings, const struct input *input)
{
    struct stat status;
    if (!settings->no_messages || input->facts.name != NULL)
        return false;
    for (size_t mate = 0; mate < (settings->search.paired ? 2U : 1U); mate++) {
        const char *const path = input->paths[mate];
        if (path == NULL ||
            (strcmp(path, "-") != 0 &&
             (stat(path, &status) != 0 || S_ISDIR(status.st_mode) || access(path, R_OK) != 0)))
            return true;
    }
    return false;
}

/* The first time that the input's patterns are used, prints their notes and plan, or their fault.
 * Returns whether they are usable. */
static bool announce(struct session *session, const struct input *input)
{
    const struct compiled *const compiled = input->compiled;
    if (!watch_announce(&session->watch, compiled, &session->notes))
        return !compiled->failed;
    if (compiled->failed) {
        struct fault fault = compiled->fault;
        if (session->several_files)
            fault_set(&fault, "%s, and any other %s input: %s", input->facts.name,
                      alphabet_name(compiled->alphabet), fault.message);
        print_fault(session, &fault);
        return false;
    }
    print_notes(session);
    print_explanation(session, &compiled->explanation);
    print_explanation(session, &input->explanation);
    return true;
}

static enum verdict begin(void *context, struct input *input)
{
    struct session *const session = context;
    if (input->failed && is_hidden(session->settings, input)) {
        session->failed = true;
    } else if (input->failed) {
        print_fault(session, &input->fault);
    } else if (announce(session, input)) {
        watch_begin_input(&session->watch, &session->settings->search, input, &session->notes);
        print_notes(session);
        if (reporter_begin_input(session->reporter, &input->facts, &input->goal, &input->fault))
            return unless_broken(session, VERDICT_GO_ON);
        print_fault(session, &input->fault);
    }
    return unless_broken(session, VERDICT_INPUT_DONE);
}

static enum verdict begin_chunk(void *context, struct input *input, struct chunk *chunk)
{
    struct session *const session = context;
    watch_chunk(&session->watch, input, chunk, &session->notes);
    print_notes(session);
    return unless_broken(session, VERDICT_GO_ON);
}

static enum verdict take(void *context, struct input *input, const struct hit_range *range,
                         const void *draft)
{
    struct session *const session = context;
    struct fault fault;
    const enum verdict verdict =
        heed(session, reporter_take(session->reporter, range, draft, &fault), &fault);
    watch_range(&session->watch, input, range, &session->notes);
    print_notes(session);
    console_show_progress(session->console, input->facts.name, range->chunk->stored_done,
                          input->facts.stored_size);
    return unless_broken(session, verdict);
}

static enum verdict end(void *context, struct input *input)
{
    (void)input;
    struct session *const session = context;
    struct fault fault;
    console_hide_progress(session->console);
    return heed(session, reporter_end_input(session->reporter, &fault), &fault);
}

static enum verdict fail(void *session, const struct fault *fault)
{
    print_fault(session, fault);
    return unless_broken(session, VERDICT_GO_ON);
}

static bool open_session(struct session *session, struct fault *fault)
{
    const struct settings *const settings = session->settings;
    const struct search_options *const options = &settings->search;
    const struct pattern_set *names = NULL;
    if ((session->search = search_create(options, settings_setup(settings), fault)) == NULL)
        return false;
    if (options->alphabet_given || settings->report.split_templates[0] != NULL) {
        /* The patterns are compiled now if the alphabet is known or --split needs their names, so
         * an error in them is reported before any input is read. */
        const struct compiled *const compiled = search_for_any_input(session->search);
        if (compiled->failed)
            return fault_set(fault, "%s", compiled->fault.message);
        names = compiled->matcher != NULL ? compiled->matcher->names : NULL;
    }
    session->reporter = reporter_create(&settings->report, session->several_files, names,
                                        settings->source.pool, fault);
    if (session->reporter == NULL)
        return false;
    for (size_t index = 0; index < options->pattern_count; index++) {
        if (options->patterns[index].is_file &&
            !may_read(session, options->patterns[index].text, fault))
            return false;
    }
    session->console = console_create(settings->console);
    reporter_share_screen(session->reporter, session->console);
    return true;
}

static enum exit_status close_session(struct session *session)
{
    struct fault fault;
    console_hide_progress(session->console);
    if (!session->output_broken &&
        !reporter_finish(session->reporter, &session->watch, !session->failed, &fault))
        heed(session, VERDICT_FAILED, &fault);
    if (session->failed && session->reporter != NULL)
        reporter_tell_of_discard(session->reporter);
    const bool selected = !session->output_broken && reporter_selected(session->reporter);
    reporter_free(session->reporter);
    watch_free(&session->watch);
    notes_free(&session->notes);
    search_free(session->search);
    console_free(session->console);
    if (selected && (!session->failed || session->settings->report.mode == REPORT_QUIET))
        return STATUS_SELECTED;
    return session->failed ? STATUS_ERROR : STATUS_NOTHING;
}

enum exit_status grep_run(const struct settings *settings)
{
    static const struct pass_client client = {
        .may_read = may_read,
        .admit = admit,
        .draft_size = sizeof(struct draft),
        .create_drafter = create_drafter,
        .free_drafter = free_drafter,
        .draft = make_draft,
        .release_draft = release_draft,
        .begin = begin,
        .begin_chunk = begin_chunk,
        .take = take,
        .end = end,
        .fail = fail,
    };
    struct walk *const walk = walk_open(settings->files, settings->file_count, settings->walk);
    struct session session = {.settings = settings, .several_files = walk_has_several(walk)};
    struct fault fault;
    if (open_session(&session, &fault))
        pass_run(&(struct pass_request){.inputs = settings_inputs(settings),
                                        .walk = walk,
                                        .client = &client,
                                        .context = &session});
    else
        heed(&session, VERDICT_FAILED, &fault);
    const enum exit_status status = close_session(&session);
    walk_close(walk);
    return status;
}
