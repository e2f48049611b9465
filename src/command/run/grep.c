/* An ordinary search: the client of a pass that hands the hits to the reporter. */
#include "run/grep.h"

#include <sys/stat.h>
#include <unistd.h>

#include "report/draft.h"
#include "run/session.h"
#include "search/pass.h"

static bool may_read(void *session, const char *path, struct fault *fault)
{
    return session_may_read(session, path, fault);
}

static bool suits_format(const struct settings *settings, const struct input_facts *facts,
                         struct fault *fault)
{
    const bool lines = facts->format == FORMAT_TEXT;
    if (facts->empty)
        return true;
    if (settings->genetic_code != 0)
        return reader_expect_dna_records(facts, "--translate", settings->surely_dna, fault);
    if (!lines && !settings->by_name &&
        (settings->match.whole_words || settings->match.whole_lines))
        return fault_set(fault,
                         "%s: -%c needs lines, but this file has records; use --by-name for their "
                         "headers, or --input text",
                         facts->name, settings->match.whole_lines ? 'x' : 'w');
    if (lines && (settings->circular || settings->by_name))
        return fault_set(fault,
                         "%s: %s needs records, but this file is read as lines; for a sequence "
                         "without a header, use --input fasta",
                         facts->name, settings->circular ? "--circular" : "--by-name");
    return true;
}

static enum circles circles_of(const struct settings *settings)
{
    if (settings->by_name || window_is_set(settings->match.window))
        return CIRCLES_NONE;
    return settings->circular ? CIRCLES_ALL : CIRCLES_MARKED;
}

static bool admit(void *context, struct input *input)
{
    const struct session *const session = context;
    const struct settings *const settings = session->settings;
    const struct input_facts *const facts = &input->facts;
    input->failed = input->reader != NULL && !suits_format(settings, facts, &input->fault);
    if (input->failed)
        return false;
    input->prepared = catalog_prepare_for(session->catalog, facts);
    if (input->prepared->failed)
        return false;
    const struct report_needs needs = reporter_needs(session->reporter, facts->format);
    input->matcher = (struct matcher){
        .legend = input->prepared->legend,
        .plan = input->prepared->plan,
        .framing = input->prepared->framing,
        .translation = input->prepared->translation,
        .amplicons = {settings->amplicon_min, settings->amplicon_max, settings->match.strands},
        .circles = circles_of(settings),
        .flank = needs.flank,
        .lines = facts->format == FORMAT_TEXT || settings->by_name,
        .first_hit_only = needs.first_hit_only,
        /* One barcode's exact hit says nothing of the others that a sample needs. */
        .exact_suffices = needs.exact_suffices && input->prepared->legend.samples == NULL,
    };
    input->keep_raw = needs.keep_raw;
    /* An index's seeds are made only for plain patterns, so they cannot serve framing, motifs or
     * translation. They also skip records without hits, which some outputs need. */
    input->uses_seeds = !needs.every_record && input->matcher.plan != NULL &&
                        input->prepared->query->motifs == NULL && settings->genetic_code == 0;
    input->guess = guesses_left_open(settings, facts, input->prepared);
    return true;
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
                         void *memory)
{
    struct draft *const draft = memory;
    drafter_draft(drafter, &input->facts, &input->matcher.legend, range, draft);
    return draft_size(draft);
}

static void release_draft(void *draft)
{
    draft_free(draft);
}

/* Printing a message first flushes the output. If that write failed, the run must end, whatever the
 * verdict was. */
static enum report_verdict unless_broken(const struct session *session, enum report_verdict verdict)
{
    return session->output_broken ? REPORT_FAILED : verdict;
}

/* -s hides missing and unreadable files, as in grep, but never a fault in what was read. */
static bool is_hidden(const struct settings *settings, const struct input *input)
{
    struct stat status;
    if (!settings->no_messages || input->facts.name != NULL)
        return false;
    for (size_t mate = 0; mate < (settings->paired ? 2U : 1U); mate++) {
        const char *const path = input->paths[mate];
        if (path == NULL ||
            (strcmp(path, "-") != 0 &&
             (stat(path, &status) != 0 || S_ISDIR(status.st_mode) || access(path, R_OK) != 0)))
            return true;
    }
    return false;
}

static void note_guesses(struct session *session, const struct input *input)
{
    struct notes notes = {0};
    guesses_note_start(session->settings, &input->facts, input->prepared, &notes);
    session_print_notes(session, &notes);
    notes_free(&notes);
}

static enum report_verdict begin(void *context, struct input *input)
{
    struct session *const session = context;
    if (input->failed && is_hidden(session->settings, input)) {
        session->failed = true;
    } else if (input->failed) {
        session_print_fault(session, &input->fault);
    } else if (session_announce(session, input->prepared, input->facts.name)) {
        note_guesses(session, input);
        misses_begin_input(&session->misses, session->settings, input);
        if (reporter_begin_input(session->reporter, &input->facts, &input->matcher.legend,
                                 &input->fault))
            return unless_broken(session, REPORT_GO_ON);
        session_print_fault(session, &input->fault);
    }
    return unless_broken(session, REPORT_INPUT_DONE);
}

static enum report_verdict note(void *session, struct input *input, struct chunk *chunk)
{
    if (guesses_are_noted(&chunk->notes))
        input->guess = GUESS_SETTLED;
    session_print_notes(session, &chunk->notes);
    return unless_broken(session, REPORT_GO_ON);
}

static enum report_verdict take(void *context, struct input *input, const struct hit_range *range,
                                const void *draft)
{
    struct session *const session = context;
    struct fault fault;
    const enum report_verdict verdict =
        session_heed(session, reporter_take(session->reporter, range, draft, &fault), &fault);
    struct notes notes = {0};
    misses_watch(&session->misses, input, range, &notes);
    session->misses.cut_short |= verdict != REPORT_GO_ON;
    session_print_notes(session, &notes);
    notes_free(&notes);
    return unless_broken(session, verdict);
}

static enum report_verdict end(void *context, struct input *input)
{
    (void)input;
    struct session *const session = context;
    struct fault fault;
    console_hide_progress(session->console);
    return session_heed(session, reporter_end_input(session->reporter, &fault), &fault);
}

static enum report_verdict fail(void *session, const struct fault *fault)
{
    session_print_fault(session, fault);
    return unless_broken(session, REPORT_GO_ON);
}

static void note_misses(struct session *session)
{
    struct notes notes = {0};
    if (!session->failed)
        misses_finish(&session->misses, &notes);
    session_print_notes(session, &notes);
    notes_free(&notes);
    misses_free(&session->misses);
}

enum exit_status search_run(const struct settings *settings)
{
    static const struct pass_client client = {
        may_read,       admit,        sizeof(struct draft),
        create_drafter, free_drafter, make_draft,
        release_draft,  begin,        note,
        take,           end,          fail,
    };
    struct walk *const walk = pass_open_walk(settings);
    struct session session;
    if (session_begin(&session, settings, walk_has_several(walk)))
        pass_run(&(struct pass_request){settings, session.console, walk, .client = &client,
                                        .context = &session});
    note_misses(&session);
    const enum exit_status status = session_end(&session);
    walk_close(walk);
    return status;
}
