/* Reads the files whole, as one run of symbols, matches them, and prints a line per match. */
#include "repeats/repeats.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "files/writer.h"
#include "index_build/suffixes.h"
#include "input/reader.h"
#include "input/source/source.h"
#include "print/escape.h"
#include "repeats/pair_finder.h"

#define CHUNK_BYTES (128 * KIB)
#define LEAST_HELD (1 * MIB)

struct record_entry {
    size_t start;    /* an offset in `symbols` */
    size_t name_end; /* where its name ends in `names`, and the next record's name begins */
};

struct comparison {
    const struct settings *settings;
    const char *option; /* "--repeats" or "--common", for messages */
    struct repeat_request request;
    struct console *console;

    /* The records of one file or two. A record's newline becomes the stop that ends it. */
    struct buffer symbols;
    struct buffer names;
    struct record_entry *records;
    size_t record_count;
    size_t record_capacity;
    const struct input_facts *facts; /* of the file that is being read */
    size_t records_before;           /* in the file before that */

    struct writer writer;
    bool found;
    struct fault fault;
};

/* Fails unless the input is records of DNA. With --dna any input passes, and each line of a text
 * file is then a sequence. */
static bool is_dna(struct comparison *run)
{
    if (run->facts->empty || run->settings->search.alphabet_given ||
        reader_expect_dna_records(run->facts, run->option, false, &run->fault))
        return true;
    return run->facts->format == FORMAT_TEXT &&
           fault_set(&run->fault, "%s, or --dna to take each line as one", run->fault.message);
}

/* Adds a record that starts at offset `at` of the chunk, whose letters are not appended yet. */
static void add_record(struct comparison *run, const struct chunk *chunk, size_t at, struct span id)
{
    buffer_append_span(&run->names, id);
    if (id.length == 0)
        chunk_append_made_up_id(&run->names, run->record_count - run->records_before + 1,
                                run->facts->format == FORMAT_TEXT);
    run->records = memory_grow(run->records, &run->record_capacity, run->record_count + 1,
                               sizeof *run->records);
    run->records[run->record_count++] = (struct record_entry){
        .start = run->symbols.length + (at - chunk->own_from),
        .name_end = run->names.length,
    };
}

static void add_lines(struct comparison *run, const struct chunk *chunk)
{
    for (size_t at = chunk->own_from; at < chunk->own_to; at++) {
        if (at == 0 || chunk->letters.bytes[at - 1] == '\n')
            add_record(run, chunk, at, (struct span){0});
    }
}

static void add_records(struct comparison *run, const struct chunk *chunk)
{
    for (size_t index = chunk->first_offset > 0 ? 1 : 0; index < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        if (record->start >= chunk->own_from && record->start < chunk->own_to)
            add_record(run, chunk, record->start, chunk_record_id(chunk, record));
    }
}

static bool add_chunk(struct comparison *run, const struct chunk *chunk)
{
    struct buffer *const symbols = &run->symbols;
    const size_t count = chunk->own_to - chunk->own_from;
    if (count == 0)
        return true;
    if (pair_finder_sorted_count(&run->request, symbols->length + count) > SUFFIXES_MOST)
        return fault_set(&run->fault,
                         "%s: too long for %s, whose limit is %zu letters, counting each strand "
                         "that it needs; split the input%s",
                         run->facts->name, run->option, SUFFIXES_MOST,
                         run->request.strands == STRANDS_PLUS ? "" : ", or use --strand +");
    if (run->facts->format == FORMAT_TEXT)
        add_lines(run, chunk);
    else
        add_records(run, chunk);
    pair_finder_encode(symbols, span_slice(chunk->letters, chunk->own_from, chunk->own_to));
    return true;
}

static bool read_chunks(struct comparison *run, struct reader *reader)
{
    const size_t size = run->settings->source.piece_size;
    const struct chunk_shape shape = {.size = size != 0 ? size : CHUNK_BYTES};
    struct chunk chunk = {0};
    enum read_result result = READ_MORE;
    while (result == READ_MORE) {
        result = reader_next(reader, &shape, &chunk, &run->fault);
        console_print_notes(run->console, &chunk.notes);
        if (result != READ_FAULT && !add_chunk(run, &chunk))
            result = READ_FAULT;
        console_show_progress(run->console, run->facts->name, chunk.stored_done,
                              run->facts->stored_size);
    }
    chunk_free(&chunk);
    return result == READ_LAST;
}

static bool read_file(struct comparison *run, const char *path)
{
    const struct reader_request request = {
        .path = path,
        .format = run->settings->search.format,
        .source = run->settings->source,
        .gaps = run->settings->search.gaps,
    };
    struct reader *const reader = reader_open(&request, &run->fault);
    if (reader == NULL)
        return false;
    run->facts = reader_facts(reader);
    run->records_before = run->record_count;
    const bool read = is_dna(run) && read_chunks(run, reader);
    reader_close(reader);
    return read;
}

static bool read_files(struct comparison *run)
{
    /* While the first file is read its end is not known, so no symbol may count as the second's. */
    run->request.second_from = SIZE_MAX;
    if (!read_file(run, run->settings->files[0]))
        return false;
    run->request.second_from = run->symbols.length;
    return !run->request.between || read_file(run, run->settings->files[1]);
}

static bool open_output(struct comparison *run)
{
    const struct settings *const settings = run->settings;
    const char *const path = settings->report.out_paths[0];
    if (!writer_open(&run->writer, path, settings->source.pool, run->console, &run->fault))
        return false;
    struct notes notes = {0};
    content_note_name(CONTENT_RESULTS, path, "give it another name", &notes);
    console_print_notes(run->console, &notes);
    notes_free(&notes);
    for (size_t index = 0; index < settings->file_count; index++) {
        if (sink_is_file(run->writer.sink, settings->files[index]))
            return source_refuse_output(settings->files[index], &run->fault);
    }
    return true;
}

static size_t find_record(const struct comparison *run, size_t symbol)
{
    size_t low = 0;
    for (size_t high = run->record_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (run->records[middle].start <= symbol)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void append_stretch(struct comparison *run, uint32_t start, uint32_t length)
{
    struct buffer *const line = &run->writer.pending;
    const struct record_entry *const record = &run->records[find_record(run, start)];
    const size_t name_start = record > run->records ? record[-1].name_end : 0;
    escape_append(line, span_slice(buffer_span(&run->names), name_start, record->name_end),
                  sink_is_terminal(run->writer.sink) ? ESCAPE_CONTROLS : 0);
    buffer_append_byte(line, ':');
    buffer_append_number(line, start - record->start + 1);
    buffer_append_byte(line, '-');
    buffer_append_number(line, start - record->start + length);
    buffer_append_byte(line, '\t');
}

static bool print_match(void *context, const struct match *match)
{
    struct comparison *const run = context;
    struct buffer *const line = &run->writer.pending;
    run->found = true;
    append_stretch(run, match->first, match->length);
    append_stretch(run, match->second, match->length);
    buffer_append_string(line, match->minus ? "-\t" : "+\t");
    buffer_append_number(line, match->length);
    buffer_append_byte(line, '\n');
    if (!writer_is_full(&run->writer))
        return true;
    if (!writer_flush(&run->writer, &run->fault))
        return false;
    console_show_progress(run->console, "listing pairs", match->first, run->request.second_from);
    return true;
}

static bool print_matches(struct comparison *run)
{
    console_start_heartbeat(run->console, "sorting suffixes", run->symbols.length);
    struct pair_finder *const finder = pair_finder_create(&run->request, &run->symbols);
    console_stop_heartbeat(run->console);
    const bool printed = pair_finder_run(finder, print_match, run);
    pair_finder_free(finder);
    return printed;
}

enum exit_status repeats_run(const struct settings *settings)
{
    struct comparison run = {
        .settings = settings,
        .option = settings->task == TASK_COMMON ? "--common" : "--repeats",
        .request.between = settings->task == TASK_COMMON,
        .request.strands = settings->search.rules.match.strands,
        .request.shortest = settings->repeat_length,
        .request.least_held = LEAST_HELD,
        .console = console_create(settings->console),
    };
    const bool done = suffixes_available(run.option, &run.fault) && open_output(&run) &&
                      read_files(&run) && print_matches(&run) &&
                      writer_commit(&run.writer, &run.fault);
    console_free(run.console);
    if (!done)
        message_print("%s", run.fault.message);
    if (!done && run.writer.sink != NULL)
        sink_tell_of_discard(run.writer.sink);
    writer_close(&run.writer);
    buffer_free(&run.symbols);
    buffer_free(&run.names);
    memory_free(run.records);
    if (!done)
        return STATUS_ERROR;
    return run.found ? STATUS_SELECTED : STATUS_NOTHING;
}
