#include "run/input.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "run/input_size.h"

#define LARGEST_PRIVATE_FILE (1 * MIB)
#define PRIVATE_CHUNK (8 * MIB) /* holds such a file whole, even if it was compressed */
#define LARGEST_MARGIN (256 * MIB)

enum {
    MARGINS_PER_CHUNK = 8,
};

static bool may_stop_early(const struct report_settings *report)
{
    return report->max_count != REPORT_NO_LIMIT || report->mode == REPORT_QUIET ||
           report->mode == REPORT_FILES_WITH || report->mode == REPORT_FILES_WITHOUT;
}

static enum input_sharing choose_sharing(const struct run *run, const struct input *input)
{
    uint64_t size = 0;
    uint64_t mate_size = 0;
    if (input->failed || run->settings->threads == 1)
        return INPUT_SHARED;
    if (!input_size_of(input->paths[0], &size) ||
        (input->paths[1] != NULL && !input_size_of(input->paths[1], &mate_size)))
        return may_stop_early(&run->settings->report) ? INPUT_IN_TURN : INPUT_SHARED;
    const bool small =
        size + mate_size <= LARGEST_PRIVATE_FILE && strcmp(input->paths[0], "-") != 0;
    return small && run->several_files ? INPUT_PRIVATE : INPUT_SHARED;
}

struct input *input_next(const struct run *run, struct walk *walk)
{
    struct input *input = memory_zeroed(1, sizeof *input);
    enum walk_result result = walk_next(walk, &input->paths[0], &input->fault);
    if (result == WALK_END) {
        free(input);
        return NULL;
    }
    if (run->settings->paired) {
        struct fault fault;
        const enum walk_result mate = walk_next(walk, &input->paths[1], &fault);
        if (result == WALK_FILE && mate == WALK_END)
            fault_set(&fault, "%s: --paired takes files in twos, and this one has no mate",
                      input->paths[0]);
        if (result == WALK_FILE && mate != WALK_FILE) {
            input->fault = fault;
            result = WALK_FAULT;
        }
    }
    input->failed = result != WALK_FILE;
    input->sharing = choose_sharing(run, input);
    return input;
}

static bool suits_format(const struct settings *settings, const struct input_facts *facts,
                         struct fault *fault)
{
    const bool lines = facts->format == FORMAT_TEXT;
    if (facts->empty)
        return true;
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

static struct chunk_shape choose_shape(const struct settings *settings, const struct input *input)
{
    const struct prepared *prepared = input->prepared;
    const size_t margin = finder_margin(settings, prepared, input->needs.flank);
    struct chunk_shape shape = {
        .size = prepared->plan != NULL ? plan_preferred_letters(prepared->plan) : 128 * KIB,
        .keep_raw = input->needs.keep_raw || settings->by_name,
        .headers_instead = settings->by_name,
    };
    shape.whole_records = shape.keep_raw || settings->circular || margin > LARGEST_MARGIN ||
                          (prepared->query != NULL && prepared->query->has_regex);
    if (!shape.whole_records) {
        shape.margin = margin;
        shape.size = size_max(shape.size, MARGINS_PER_CHUNK * margin);
    }
    if (input->sharing == INPUT_PRIVATE)
        shape.size = size_max(shape.size, PRIVATE_CHUNK);
    if (settings->chunk_size != 0)
        shape.size = settings->chunk_size;
    return shape;
}

static bool open_reader(const struct run *run, struct input *input)
{
    const struct settings *settings = run->settings;
    const struct reader_request request = {
        .path = input->paths[0],
        .mate_path = input->paths[1],
        .interleaved = settings->interleaved,
        .format = settings->format,
        .threads = input->sharing == INPUT_PRIVATE ? 1 : settings->threads,
        .kernels = settings->kernels,
        .gaps = settings->gaps,
        .headers_only = settings->by_name || settings->report.ids_path != NULL,
    };
    if (!run_may_read(run, request.path, &input->fault) ||
        (request.mate_path != NULL && !run_may_read(run, request.mate_path, &input->fault)))
        return false;
    input->reader = reader_open(&request, &input->fault);
    if (input->reader == NULL)
        return false;
    input->facts = *reader_facts(input->reader);
    return suits_format(settings, &input->facts, &input->fault);
}

static bool open_index(const struct run *run, struct input *input)
{
    if (run_may_read(run, input->paths[0], &input->fault))
        input->tour.index = index_open(input->paths[0], &input->fault);
    if (input->tour.index != NULL)
        input->facts = tour_facts(input->tour.index);
    return input->tour.index != NULL;
}

/* -v counts the records that have no hit, and a whole record has no use for seeds. */
static void plan_tour(const struct settings *settings, struct input *input)
{
    const bool everything = settings->report.invert || input->shape.whole_records;
    route_plan(&input->tour.route, input->tour.index, everything ? NULL : input->prepared->query);
    if (settings->explain)
        route_describe(&input->tour.route, input->tour.index, &input->prepared->explanation);
}

bool input_open(const struct run *run, struct input *input)
{
    input->failed = input->failed ||
                    !(run->settings->index_path != NULL ? open_index : open_reader)(run, input);
    if (input->failed)
        return false;
    const struct input_facts *facts = &input->facts;
    input->prepared = catalog_prepare_for(run->catalog, facts);
    if (input->prepared->failed)
        return false;
    input->needs = reporter_needs(run->reporter, facts->format);
    input->shape = choose_shape(run->settings, input);
    input->guess = guesses_left_open(run->settings, facts, input->prepared);
    if (input->tour.index != NULL)
        plan_tour(run->settings, input);
    return true;
}

enum read_result input_read(struct input *input, struct finding *finding, struct fault *fault)
{
    finding->prepared = input->prepared;
    finding->needs = input->needs;
    finding->lines = input->facts.format == FORMAT_TEXT;
    if (input->tour.index != NULL)
        return tour_next(&input->tour, &input->shape, &finding->chunk, fault);
    const enum read_result result =
        reader_next(input->reader, &input->shape, &finding->chunk, fault);
    if (guesses_note_chunk(input->guess, input->facts.name, &finding->chunk))
        input->guess = GUESS_SETTLED;
    return result;
}

/* -s hides missing and unreadable files, as in grep, but never a fault in what was read. */
static bool is_hidden(const struct run *run, const struct input *input)
{
    struct stat status;
    if (!run->settings->no_messages || input->facts.name != NULL)
        return false;
    for (size_t mate = 0; mate < (run->settings->paired ? 2U : 1U); mate++) {
        const char *const path = input->paths[mate];
        if (path == NULL ||
            (strcmp(path, "-") != 0 &&
             (stat(path, &status) != 0 || S_ISDIR(status.st_mode) || access(path, R_OK) != 0)))
            return true;
    }
    return false;
}

static void note_guesses(struct run *run, const struct input *input)
{
    struct notes notes = {0};
    guesses_note_start(run->settings, &input->facts, input->prepared, &notes);
    run_print_notes(run, &notes);
    notes_free(&notes);
}

void input_begin_report(struct run *run, struct input *input)
{
    if (!input->failed && run_announce(run, input->prepared, input->facts.name)) {
        const struct input_facts *facts = &input->facts;
        note_guesses(run, input);
        input->begun =
            reporter_begin_input(run->reporter, facts, &input->prepared->legend, &input->fault);
        if (!input->begun)
            run_print_fault(run, &input->fault);
    } else if (input->failed && is_hidden(run, input)) {
        run->failed = true;
    } else if (input->failed) {
        run_print_fault(run, &input->fault);
    }
    if (!input->begun)
        input->abandoned = true;
}

enum report_verdict input_end_report(struct run *run, struct input *input)
{
    struct fault fault;
    if (!input->begun)
        return REPORT_GO_ON;
    input->begun = false;
    input->abandoned = true;
    console_hide_progress(run->console);
    return run_heed(run, reporter_end_input(run->reporter, &fault), &fault);
}

void input_free(struct input *input)
{
    if (input == NULL)
        return;
    if (input->reader != NULL)
        reader_close(input->reader);
    route_free(&input->tour.route);
    index_close(input->tour.index);
    free(input->paths[0]);
    free(input->paths[1]);
    free(input);
}
