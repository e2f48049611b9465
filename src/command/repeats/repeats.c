/* Reads the files whole, matches them, and prints a line per match. */
#include "repeats/repeats.h"

#include "base/sizes.h"
#include "console/heartbeat.h"
#include "console/message.h"
#include "files/writer.h"
#include "index_build/suffixes.h"
#include "input/source/source.h"
#include "print/escape.h"
#include "repeats/corpus.h"
#include "repeats/pair_finder.h"

#define LEAST_HELD (1 * MIB)

struct listing {
    const struct settings *settings;
    struct repeat_request request;
    struct corpus corpus;
    size_t first_count; /* symbols of the first file; the total for the progress bar */
    struct console *console;
    struct writer writer;
    unsigned escapes;
    bool found;
    struct fault fault;
};

static bool open_output(struct listing *listing)
{
    const struct settings *const settings = listing->settings;
    struct sink *const sink =
        sink_open(settings->report.out_paths[0], true, settings->source.pool, &listing->fault);
    if (sink == NULL)
        return false;
    listing->writer.sink = sink;
    struct notes notes = {0};
    content_note_name(CONTENT_RESULTS, settings->report.out_paths[0], "give it another name",
                      &notes);
    console_print_notes(listing->console, &notes);
    notes_free(&notes);
    if (sink_is_terminal(sink)) {
        listing->writer.bar = listing->console;
        listing->escapes = ESCAPE_CONTROLS;
    }
    for (size_t index = 0; index < settings->file_count; index++) {
        if (sink_is_file(sink, settings->files[index]))
            return source_refuse_output(settings->files[index], &listing->fault);
    }
    return true;
}

static bool read_file(struct listing *listing, size_t index)
{
    return corpus_read(&listing->corpus, listing->settings->files[index], listing->settings,
                       &listing->request, listing->console, &listing->fault);
}

static bool read_files(struct listing *listing)
{
    struct repeat_request *const request = &listing->request;
    /* While the first file is read its end is not known, so no symbol may count as the second's. */
    request->second_from = SIZE_MAX;
    if (!read_file(listing, 0))
        return false;
    listing->first_count = listing->corpus.symbols.length;
    request->second_from = listing->first_count;
    return !request->between || read_file(listing, 1);
}

static void append_stretch(struct listing *listing, uint32_t start, uint32_t length)
{
    struct buffer *const line = &listing->writer.pending;
    const struct corpus_place place = corpus_locate(&listing->corpus, start);
    escape_append(line, place.name, listing->escapes);
    buffer_append_byte(line, ':');
    buffer_append_number(line, place.offset + 1);
    buffer_append_byte(line, '-');
    buffer_append_number(line, place.offset + length);
    buffer_append_byte(line, '\t');
}

static bool print_match(void *context, const struct match *match)
{
    struct listing *const listing = context;
    struct buffer *const line = &listing->writer.pending;
    listing->found = true;
    append_stretch(listing, match->first, match->length);
    append_stretch(listing, match->second, match->length);
    buffer_append_string(line, match->minus ? "-\t" : "+\t");
    buffer_append_number(line, match->length);
    buffer_append_byte(line, '\n');
    if (!writer_is_full(&listing->writer))
        return true;
    if (!writer_flush(&listing->writer, &listing->fault))
        return false;
    console_show_progress(listing->console, "listing pairs", match->first, listing->first_count);
    return true;
}

static bool print_matches(struct listing *listing)
{
    struct heartbeat heartbeat = {
        .console = listing->console,
        .label = "sorting suffixes",
        .bytes = listing->corpus.symbols.length,
    };
    heartbeat_start(&heartbeat);
    struct pair_finder *const finder =
        pair_finder_create(&listing->request, &listing->corpus.symbols);
    heartbeat_stop(&heartbeat);
    const bool printed = pair_finder_run(finder, print_match, listing);
    pair_finder_free(finder);
    return printed;
}

static bool finish_output(struct writer *writer, struct fault *fault)
{
    return writer_flush(writer, fault) && sink_finish(writer->sink, fault) &&
           sink_commit(writer->sink, fault);
}

enum exit_status repeats_run(const struct settings *settings)
{
    struct listing listing = {
        .settings = settings,
        .request.between = settings->task == TASK_COMMON,
        .request.strands = settings->search.rules.match.strands,
        .request.shortest = settings->repeat_length,
        .request.least_held = LEAST_HELD,
        .console = console_create(settings->console),
    };
    const bool done = suffixes_available(corpus_option(settings), &listing.fault) &&
                      open_output(&listing) && read_files(&listing) && print_matches(&listing) &&
                      finish_output(&listing.writer, &listing.fault);
    console_free(listing.console);
    if (!done)
        message_print("%s", listing.fault.message);
    if (!done && listing.writer.sink != NULL)
        sink_tell_of_discard(listing.writer.sink);
    writer_close(&listing.writer);
    corpus_free(&listing.corpus);
    if (!done)
        return STATUS_ERROR;
    return listing.found ? STATUS_SELECTED : STATUS_NOTHING;
}
