#include "search/input.h"

#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "search/input_size.h"

#define LARGEST_PRIVATE_FILE (1 * MIB)
#define PRIVATE_CHUNK (8 * MIB)  /* usually holds a private file whole, even a compressed one */
#define SHARED_CHUNK (256 * KIB) /* large, as passing a job between threads takes microseconds */
/* A search that needs a wider margin reads whole records instead of slices. */
#define LARGEST_MARGIN (256 * MIB)
#define LARGEST_ROOM (64 * KIB)

enum {
    /* Slices repeat their margins, so a chunk is made several times as large as its margin. */
    MARGINS_PER_CHUNK = 8,
};

static bool may_stop_early(const struct report_settings *report)
{
    return report->max_count != REPORT_NO_LIMIT || report->mode == REPORT_QUIET ||
           report->mode == REPORT_FILES_WITH || report->mode == REPORT_FILES_WITHOUT;
}

static enum input_sharing choose_sharing(const struct settings *settings, const struct input *input,
                                         bool several_files)
{
    uint64_t size = 0;
    uint64_t mate_size = 0;
    if (input->failed || settings->pool == NULL)
        return INPUT_SHARED;
    if (!input_size_of(input->paths[0], &size) ||
        (input->paths[1] != NULL && !input_size_of(input->paths[1], &mate_size)))
        return may_stop_early(&settings->report) ? INPUT_IN_TURN : INPUT_SHARED;
    const bool small =
        size + mate_size <= LARGEST_PRIVATE_FILE && strcmp(input->paths[0], "-") != 0;
    return small && several_files ? INPUT_PRIVATE : INPUT_SHARED;
}

struct input *input_next(const struct settings *settings, struct walk *walk)
{
    struct input *input = memory_zeroed(1, sizeof *input);
    enum walk_result result = walk_next(walk, &input->paths[0], &input->fault);
    if (result == WALK_END) {
        memory_free(input);
        return NULL;
    }
    if (settings->paired) {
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
    input->sharing = choose_sharing(settings, input, walk_has_several(walk));
    return input;
}

static bool is_awaited(const struct report_settings *report)
{
    return report->line_buffered || may_stop_early(report) || isatty(STDOUT_FILENO);
}

static bool open_reader(const struct settings *settings, struct input *input)
{
    struct reader_request request = {
        .path = input->paths[0],
        .mate_path = input->paths[1],
        .interleaved = settings->interleaved,
        .prompt = is_awaited(&settings->report),
        .format = settings->format,
        .source = settings_source(settings),
        .cancelled = settings->pool != NULL ? &input->abandoned : NULL,
        .copy = input->copy,
        .gaps = settings->gaps,
        .headers_only = settings->by_name || settings->report.ids_path != NULL,
    };
    if (input->sharing == INPUT_PRIVATE)
        request.source.pool = NULL;
    input->reader = reader_open(&request, &input->fault);
    if (input->reader != NULL)
        input->facts = *reader_facts(input->reader);
    return input->reader != NULL;
}

bool input_open(const struct settings *settings, struct input *input, struct index *index)
{
    if (settings->index_path == NULL)
        return open_reader(settings, input);
    input->owns_index = index == NULL;
    input->index_reader.index = index != NULL ? index : index_open(input->paths[0], &input->fault);
    if (input->index_reader.index != NULL)
        input->facts = index_reader_facts(input->index_reader.index);
    return input->index_reader.index != NULL;
}

static size_t find_cut(const void *cutter, struct span letters, size_t from)
{
    return cutter_find(cutter, letters, from);
}

static struct chunk_shape choose_shape(const struct settings *settings, const struct input *input)
{
    const struct matcher *const matcher = &input->matcher;
    const size_t margin = matcher_margin(matcher);
    struct chunk_shape shape = {
        .size = matcher_preferred_letters(matcher),
        .keep_raw = input->keep_raw || settings->by_name,
        .room = matcher->circles == CIRCLES_ALL ? size_min(margin, LARGEST_ROOM) : 0,
    };
    const bool regex = matcher->legend.query != NULL && matcher->legend.query->has_regex;
    const struct cutter *const cutter = input->reader != NULL ? matcher_cutter(matcher) : NULL;
    shape.whole_records = shape.keep_raw || matcher->circles == CIRCLES_ALL ||
                          margin > LARGEST_MARGIN || (regex && cutter == NULL);
    if (!shape.whole_records) {
        shape.margin = margin + (regex ? cutter_margin(cutter) : 0);
        shape.size = size_max(shape.size, MARGINS_PER_CHUNK * shape.margin);
        shape.find_cut = regex ? find_cut : NULL;
        shape.cut_context = cutter;
    }
    if (settings->pool != NULL)
        shape.size =
            size_max(shape.size, input->sharing == INPUT_PRIVATE ? PRIVATE_CHUNK : SHARED_CHUNK);
    if (settings->chunk_size != 0)
        shape.size = settings->chunk_size;
    return shape;
}

void input_plan_chunks(const struct settings *settings, struct input *input)
{
    input->shape = choose_shape(settings, input);
    if (input->index_reader.index == NULL)
        return;
    /* Seeds let the reader skip letters, which it cannot do if records must be read whole. */
    const bool everything = input->shape.whole_records || !input->uses_seeds;
    candidates_plan(&input->index_reader.candidates, input->index_reader.index,
                    everything ? NULL : input->matcher.legend.query);
    if (settings->explain && input->prepared != NULL)
        candidates_describe(&input->index_reader.candidates, input->index_reader.index,
                            &input->prepared->explanation);
}

enum read_result input_read(struct input *input, struct chunk *chunk, struct fault *fault)
{
    if (input->index_reader.index != NULL)
        return index_reader_next(&input->index_reader, &input->shape, chunk, fault);
    return reader_poll(input->reader, &input->shape, chunk, fault);
}

bool input_lay_out(const struct settings *settings, const struct input *input, struct chunk *chunk)
{
    if (settings->by_name && input->reader != NULL && input->facts.format != FORMAT_TEXT)
        chunk_put_headers_for_letters(chunk);
    guesses_note_chunk(input->guess, input->facts.name, chunk);
    return matcher_lay_out(&input->matcher, chunk);
}

void input_free(struct input *input)
{
    if (input == NULL)
        return;
    if (input->reader != NULL)
        reader_close(input->reader);
    candidates_free(&input->index_reader.candidates);
    if (input->owns_index)
        index_close(input->index_reader.index);
    memory_free(input->paths[0]);
    memory_free(input->paths[1]);
    memory_free(input);
}
