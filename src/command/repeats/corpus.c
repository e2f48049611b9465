/* Reads chunks into one run of symbols. A record's newline becomes the stop that ends it. */
#include "repeats/corpus.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "index_build/suffixes.h"
#include "input/reader.h"

#define CHUNK_BYTES (128 * KIB)

/* One file on its way into the corpus. */
struct intake {
    struct corpus *corpus;
    const struct settings *settings;
    const struct repeat_request *request;
    struct console *console;
    const struct input_facts *facts;
    uint64_t record_count;
};

/* Fails unless the input is records of DNA. With --dna any input passes, and each line of a text
 * file is then a sequence. */
static bool is_dna(const struct intake *intake, const struct reader *reader, struct fault *fault)
{
    const char *const option = corpus_option(intake->settings);
    if (intake->facts->empty || intake->settings->search.alphabet_given ||
        reader_expect_dna_records(reader_facts(reader), option, false, fault))
        return true;
    return intake->facts->format == FORMAT_TEXT &&
           fault_set(fault, "%s, or --dna to take each line as one", fault->message);
}

/* Adds a record that starts at offset `at` of the chunk, whose letters are not appended yet. */
static void add_record(struct intake *intake, const struct chunk *chunk, size_t at, struct span id)
{
    struct corpus *const corpus = intake->corpus;
    intake->record_count++;
    buffer_append_span(&corpus->names, id);
    if (id.length == 0)
        chunk_append_made_up_id(&corpus->names, intake->record_count,
                                intake->facts->format == FORMAT_TEXT);
    corpus->records = memory_grow(corpus->records, &corpus->record_capacity,
                                  corpus->record_count + 1, sizeof *corpus->records);
    corpus->records[corpus->record_count++] = (struct corpus_record){
        .start = corpus->symbols.length + (at - chunk->own_from),
        .name_end = corpus->names.length,
    };
}

static void add_lines(struct intake *intake, const struct chunk *chunk)
{
    for (size_t at = chunk->own_from; at < chunk->own_to; at++) {
        if (at == 0 || chunk->letters.bytes[at - 1] == '\n')
            add_record(intake, chunk, at, (struct span){0});
    }
}

static void add_records(struct intake *intake, const struct chunk *chunk)
{
    for (size_t index = chunk->first_offset > 0 ? 1 : 0; index < chunk->record_count; index++) {
        const struct chunk_record *const record = &chunk->records[index];
        if (record->start >= chunk->own_from && record->start < chunk->own_to)
            add_record(intake, chunk, record->start, chunk_record_id(chunk, record));
    }
}

static bool add_chunk(struct intake *intake, const struct chunk *chunk, struct fault *fault)
{
    struct buffer *const symbols = &intake->corpus->symbols;
    const size_t count = chunk->own_to - chunk->own_from;
    if (count == 0)
        return true;
    if (pair_finder_sorted_count(intake->request, symbols->length + count) > SUFFIXES_MOST)
        return fault_set(fault,
                         "%s: too long for %s, whose limit is %zu letters, counting each strand "
                         "that it needs; split the input%s",
                         intake->facts->name, corpus_option(intake->settings), SUFFIXES_MOST,
                         intake->request->strands == STRANDS_PLUS ? "" : ", or use --strand +");
    if (intake->facts->format == FORMAT_TEXT)
        add_lines(intake, chunk);
    else
        add_records(intake, chunk);
    pair_finder_encode(symbols, span_slice(chunk->letters, chunk->own_from, chunk->own_to));
    return true;
}

static bool read_chunks(struct intake *intake, struct reader *reader, struct fault *fault)
{
    const size_t size = intake->settings->source.piece_size;
    const struct chunk_shape shape = {.size = size != 0 ? size : CHUNK_BYTES};
    struct chunk chunk = {0};
    enum read_result result = READ_MORE;
    while (result == READ_MORE) {
        result = reader_next(reader, &shape, &chunk, fault);
        console_print_notes(intake->console, &chunk.notes);
        if (result != READ_FAULT && !add_chunk(intake, &chunk, fault))
            result = READ_FAULT;
        console_show_progress(intake->console, intake->facts->name, chunk.stored_done,
                              intake->facts->stored_size);
    }
    chunk_free(&chunk);
    return result == READ_LAST;
}

bool corpus_read(struct corpus *corpus, const char *path, const struct settings *settings,
                 const struct repeat_request *request, struct console *console, struct fault *fault)
{
    const struct reader_request opening = {
        .path = path,
        .format = settings->search.format,
        .source = settings->source,
        .gaps = settings->search.gaps,
    };
    struct reader *const reader = reader_open(&opening, fault);
    if (reader == NULL)
        return false;
    struct intake intake = {
        .corpus = corpus,
        .settings = settings,
        .request = request,
        .console = console,
        .facts = reader_facts(reader),
    };
    const bool read = is_dna(&intake, reader, fault) && read_chunks(&intake, reader, fault);
    reader_close(reader);
    return read;
}

struct corpus_place corpus_locate(const struct corpus *corpus, size_t symbol)
{
    const struct corpus_record *const records = corpus->records;
    size_t low = 0;
    for (size_t high = corpus->record_count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        if (records[middle].start <= symbol)
            low = middle;
        else
            high = middle;
    }
    const size_t name_start = low > 0 ? records[low - 1].name_end : 0;
    return (struct corpus_place){
        .name = span_slice(buffer_span(&corpus->names), name_start, records[low].name_end),
        .offset = symbol - records[low].start,
    };
}

void corpus_free(struct corpus *corpus)
{
    buffer_free(&corpus->symbols);
    buffer_free(&corpus->names);
    memory_free(corpus->records);
}
