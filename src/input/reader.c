/* Joins sources, parsers and mates. */
#include "input/reader.h"

#include <stdlib.h>

#include "input/format/opening.h"
#include "input/mates.h"
#include "input/source/layers.h"
#include "input/source/source.h"

struct reader {
    struct input_facts facts;
    struct stream *streams[2];
    struct parser *parsers[2];
    struct mates *mates;
};

static bool check_mate(const struct input_facts *facts, struct fault *fault)
{
    return facts->format != FORMAT_TEXT || facts->empty ||
           fault_set(fault, "%s: mates must be FASTQ or FASTA records, but this is text",
                     facts->name);
}

static bool open_mate(struct reader *reader, const struct reader_request *request,
                      struct fault *fault)
{
    struct input_facts facts;
    reader->streams[1] = source_decode(reader->streams[1], request->threads, fault);
    if (reader->streams[1] == NULL)
        return false;
    reader->parsers[1] = opening_choose_parser(reader->streams[1], request, &facts, fault);
    if (reader->parsers[1] == NULL)
        return false;
    reader->facts.mate_name = facts.name;
    return check_mate(&facts, fault);
}

static bool open_parts(struct reader *reader, const struct reader_request *request,
                       struct fault *fault)
{
    reader->parsers[0] = opening_choose_parser(reader->streams[0], request, &reader->facts, fault);
    if (reader->parsers[0] == NULL)
        return false;
    if (reader->streams[1] == NULL && !request->interleaved)
        return true;
    reader->facts.mate_name = reader->facts.name;
    if (!check_mate(&reader->facts, fault) ||
        (reader->streams[1] != NULL && !open_mate(reader, request, fault)))
        return false;
    reader->mates = mates_create(reader->parsers[0], reader->parsers[1]);
    return true;
}

/* Takes over the streams. `first` is decoded, or NULL after a fault; `mate` is as stored. */
static struct reader *create(struct stream *first, struct stream *mate,
                             const struct reader_request *request, struct fault *fault)
{
    struct reader *reader = memory_zeroed(1, sizeof *reader);
    reader->streams[0] = first;
    reader->streams[1] = mate;
    if (first != NULL && open_parts(reader, request, fault))
        return reader;
    reader_close(reader);
    return NULL;
}

struct reader *reader_of_stream(struct stream *stream, const struct reader_request *request,
                                struct fault *fault)
{
    return create(stream, NULL, request, fault);
}

/* Both files are opened before either is read: a program that feeds two FIFOs writes nothing until
 * it has opened both. */
struct reader *reader_open(const struct reader_request *request, struct fault *fault)
{
    struct stream *const first = file_open(request->path, source_name(request->path), fault);
    struct stream *mate = NULL;
    if (first == NULL)
        return NULL;
    if (request->mate_path != NULL &&
        (mate = file_open(request->mate_path, source_name(request->mate_path), fault)) == NULL) {
        stream_close(first);
        return NULL;
    }
    return create(source_decode(first, request->threads, fault), mate, request, fault);
}

const struct input_facts *reader_facts(const struct reader *reader)
{
    return &reader->facts;
}

bool reader_expect_dna_records(const struct reader *reader, const char *option, bool surely_dna,
                               struct fault *fault)
{
    const struct input_facts *const facts = &reader->facts;
    if (facts->format == FORMAT_TEXT)
        return fault_set(fault,
                         "%s: %s needs records of DNA, but this file is read as lines of text; for "
                         "a sequence without a header, use --input fasta",
                         facts->name, option);
    return surely_dna || !facts->protein ||
           fault_set(fault, "%s: %s needs DNA, but this looks like protein; add --dna if it is not",
                     facts->name, option);
}

static void put_headers_for_letters(struct chunk *chunk)
{
    chunk->record_count -= chunk->last_continues;
    chunk->last_continues = false;
    chunk->letter_store.length = 0;
    for (size_t index = 0; index < chunk->record_count; index++) {
        struct chunk_record *const record = &chunk->records[index];
        record->start = chunk->letter_store.length;
        record->length = record->header_length;
        buffer_append_span(&chunk->letter_store, chunk_record_header(chunk, record));
        buffer_append_byte(&chunk->letter_store, '\n');
    }
    chunk_own_all(chunk);
}

enum read_result reader_next(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault)
{
    const enum read_result result = reader->mates != NULL
                                        ? mates_next(reader->mates, shape, chunk, fault)
                                        : parser_next(reader->parsers[0], shape, chunk, fault);
    if (shape->headers_instead && reader->facts.format != FORMAT_TEXT)
        put_headers_for_letters(chunk);
    return result;
}

void reader_close(struct reader *reader)
{
    mates_free(reader->mates);
    for (size_t side = 0; side < COUNT_OF(reader->streams); side++) {
        parser_free(reader->parsers[side]);
        stream_close(reader->streams[side]);
    }
    free(reader);
}
