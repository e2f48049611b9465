/* Writes an index file in one pass over the input; docs/index-format.md gives the layout.
 *
 * The text is all the records' letters, with a newline after each record. It collects in a buffer
 * until there is enough for a part, which part_writer.c then sorts and writes. Parts are cut by
 * length alone, even within a record. So that a seed that crosses a border is still found, each
 * part also sorts the first INDEX_LONGEST_SEED (128) letters of the next. The tables of records,
 * names and parts stay in memory, and are written last.
 *
 * For example, with part_letters = 1000, records of 1,499 and 599 letters make a text of 2,100:
 *
 *     part   start   letters   sorted
 *     0      0       1000      1128
 *     1      1000    1000      1100     (the text ends 100 letters after this part)
 *     2      2000    100       100
 *
 * The table of records holds the ends 0, 1500 and 2100; its first entry names the input file.
 *
 * Invariants:
 *
 * - The parts tile the text, and `text` holds its last letters, those that are in no part yet.
 * - Until the input ends, a part is written only once the 128 letters after it have been read.
 * - Chunks are read with no margin, so they do not overlap. A record enters the table with the
 *   chunk in which it ends.
 * - The output is committed only after everything has been written without a fault. */
#include "index_build/build.h"

#include "base/sizes.h"
#include "index_build/part_writer.h"
#include "index_build/suffixes.h"
#include "input/source/foreign.h"

struct builder {
    const struct index_request *request;
    struct page_writer pages;
    struct stored_end end;
    struct buffer text; /* letters that are not in any part yet */
    struct buffer records;
    struct buffer names;
    struct buffer parts;
};

static void add_record(struct builder *builder, uint64_t end, struct span name, bool circular)
{
    buffer_append_span(&builder->names, name);
    const struct stored_record record = {end,
                                         builder->names.length | (circular ? INDEX_CIRCULAR : 0)};
    buffer_append(&builder->records, &record, sizeof record);
    builder->end.circular_count += circular;
}

static void write_part(struct builder *builder)
{
    struct buffer *const text = &builder->text;
    const size_t letters = size_min(text->length, builder->request->part_letters);
    struct stored_part part = {
        .start = builder->end.letters - text->length,
        .letters = letters,
        .sorted = size_min(text->length, letters + INDEX_LONGEST_SEED),
    };
    /* Save the letters that the next part needs too, as part_write overwrites all that it sorts. */
    uint8_t shared[INDEX_LONGEST_SEED];
    memcpy(shared, text->bytes + letters, part.sorted - letters);
    part_write(&builder->pages, text->bytes, &part, builder->request->console);
    memcpy(text->bytes + letters, shared, part.sorted - letters);
    text->length -= letters;
    memmove(text->bytes, text->bytes + letters, text->length);
    buffer_append(&builder->parts, &part, sizeof part);
    builder->end.part_count++;
}

static void add_chunk(struct builder *builder, const struct chunk *chunk)
{
    for (size_t index = 0; index + chunk->last_continues < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        add_record(builder, builder->end.letters + record->start + record->length + 1,
                   chunk_record_id(chunk, record), record->circular);
        builder->end.record_count++;
    }
    buffer_append_span(&builder->text, chunk->letters);
    builder->end.letters += chunk->letters.length;
    while (builder->text.length >= builder->request->part_letters + INDEX_LONGEST_SEED)
        write_part(builder);
}

static bool read_input(struct builder *builder, struct reader *reader, struct fault *fault)
{
    const struct chunk_shape shape = {.size = 128 * KIB};
    const struct input_facts *const facts = reader_facts(reader);
    struct console *const console = builder->request->console;
    struct chunk chunk = {0};
    enum read_result result = READ_MORE;
    add_record(builder, 0, span_of_string(facts->name), false);
    while (result == READ_MORE && !builder->pages.failed) {
        result = reader_next(reader, &shape, &chunk, fault);
        console_print_notes(console, &chunk.notes);
        console_show_progress(console, facts->name, chunk.stored_done, facts->stored_size);
        if (result != READ_FAULT)
            add_chunk(builder, &chunk);
    }
    chunk_free(&chunk);
    return result == READ_LAST;
}

static uint64_t write_section(struct builder *builder, const struct buffer *section)
{
    const uint64_t offset = page_writer_begin_section(&builder->pages);
    page_writer_put(&builder->pages, section->bytes, section->length);
    return offset;
}

static bool write_index(struct builder *builder, struct reader *reader, struct fault *fault)
{
    struct stored_start start = {.version = INDEX_VERSION};
    memcpy(start.magic, INDEX_MAGIC, sizeof start.magic);
    page_writer_put(&builder->pages, &start, sizeof start);
    if (!read_input(builder, reader, fault))
        return false;
    while (builder->text.length > 0)
        write_part(builder);
    builder->end.records = write_section(builder, &builder->records);
    builder->end.names = write_section(builder, &builder->names);
    builder->end.parts = write_section(builder, &builder->parts);
    struct sink *const sink = builder->pages.writer.sink;
    return page_writer_end(&builder->pages, builder->end) && sink_finish(sink, fault) &&
           sink_commit(sink, fault);
}

static struct sink *open_output(const struct index_request *request, const char *path,
                                struct fault *fault)
{
    struct sink *const sink = sink_open(path, false, NULL, fault);
    if (sink == NULL || (!sink_is_file(sink, request->input.path) && !sink_is_terminal(sink)))
        return sink;
    fault_set(fault, "%s: this output is %s; write the index to another file", path,
              sink_is_terminal(sink) ? "a terminal" : "also the input");
    sink_close(sink);
    return NULL;
}

bool index_build(const struct index_request *request, struct fault *fault)
{
    static const char option[] = "--build-index";
    struct reader *const reader =
        suffixes_available(option, fault) ? reader_open(&request->input, fault) : NULL;
    if (reader == NULL)
        return false;
    struct builder builder = {.request = request, .pages.fault = fault};
    struct buffer usual_path = {0};
    buffer_append_string(&usual_path, request->input.path);
    buffer_append(&usual_path, ".dgx", sizeof ".dgx");
    if (reader_expect_dna_records(reader_facts(reader), option, request->surely_dna, fault))
        builder.pages.writer.sink = open_output(
            request, request->out_path != NULL ? request->out_path : (char *)usual_path.bytes,
            fault);
    const bool built = builder.pages.writer.sink != NULL && write_index(&builder, reader, fault);
    writer_close(&builder.pages.writer);
    buffer_free(&usual_path);
    buffer_free(&builder.text);
    buffer_free(&builder.records);
    buffer_free(&builder.names);
    buffer_free(&builder.parts);
    reader_close(reader);
    return built;
}
