/* Assembles a reader: a decoded stream and a parser for each file, and the feeds on top of them. */
#include "input/reader.h"

#include <assert.h>

#include "base/memory.h"
#include "input/feed.h"
#include "input/format/opening.h"
#include "input/format/sam_header.h"
#include "input/source/file.h"
#include "input/source/source.h"

struct reader {
    struct input_facts facts;
    struct stream *streams[2];
    struct parser *parsers[2];
    struct pool *pool;
    struct feed *feed; /* made once the shape is known */
};

static bool check_mate(const struct input_facts *facts, const struct reader_request *request,
                       struct fault *fault)
{
    if (facts->header != NULL && !request->interleaved)
        return fault_set(
            fault,
            "%s: SAM and BAM keep both mates in one file; use --interleaved in place of --paired, "
            "after `samtools collate` if the file is sorted by position",
            facts->name);
    return facts->format != FORMAT_TEXT || facts->empty ||
           fault_set(fault, "%s: mates must be FASTQ or FASTA records, but this is text",
                     facts->name);
}

static bool open_mate(struct reader *reader, const struct reader_request *request,
                      struct fault *fault)
{
    struct input_facts facts;
    reader->streams[1] = source_decode(reader->streams[1], request->source, fault);
    if (reader->streams[1] == NULL)
        return false;
    reader->parsers[1] = opening_choose_parser(reader->streams[1], request, &facts, fault);
    if (reader->parsers[1] == NULL)
        return false;
    reader->facts.mate_name = facts.name;
    reader->facts.mate_format = facts.empty ? FORMAT_AUTO : facts.format;
    const bool suits = check_mate(&facts, request, fault);
    sam_header_free(facts.header);
    return suits;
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
    return check_mate(&reader->facts, request, fault) &&
           (reader->streams[1] == NULL || open_mate(reader, request, fault));
}

/* Takes over both streams. `first` is already decoded, or is NULL if that failed. `mate` is not
 * decoded yet, and may be NULL. */
static struct reader *create(struct stream *first, struct stream *mate,
                             const struct reader_request *request, struct fault *fault)
{
    struct reader *reader = memory_zeroed(1, sizeof *reader);
    reader->streams[0] = first;
    reader->streams[1] = mate;
    reader->pool = request->source.pool;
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

static struct stream *open_file(const char *path, struct source_copy *copy,
                                const struct reader_request *request, struct fault *fault)
{
    struct stream *const stream = copy != NULL ? source_copy_open(copy, path, fault)
                                               : file_open(path, source_name(path), fault);
    if (stream == NULL)
        return NULL;
    stream->origin->cancelled = request->cancelled;
    /* A program that feeds two pipes may be stuck on the one that is not being read. */
    stream->origin->hurried =
        !stream->origin->regular && (request->prompt || request->mate_path != NULL);
    return stream;
}

/* Both files are opened before either is read: a program that feeds two FIFOs writes nothing until
 * it has opened both. */
struct reader *reader_open(const struct reader_request *request, struct fault *fault)
{
    struct stream *const first = open_file(request->path, request->copy, request, fault);
    struct stream *mate = NULL;
    if (first == NULL)
        return NULL;
    if (request->mate_path != NULL &&
        (mate = open_file(request->mate_path, NULL, request, fault)) == NULL) {
        stream_close(first);
        return NULL;
    }
    return create(source_decode(first, request->source, fault), mate, request, fault);
}

const struct input_facts *reader_facts(const struct reader *reader)
{
    return &reader->facts;
}

bool reader_expect_dna_records(const struct input_facts *facts, const char *option, bool surely_dna,
                               struct fault *fault)
{

    if (facts->format == FORMAT_TEXT)
        return fault_set(fault,
                         "%s: %s needs records of DNA, but this file is read as lines of text; for "
                         "a sequence without a header, use --input fasta",
                         facts->name, option);
    return surely_dna || !facts->protein ||
           fault_set(fault, "%s: %s needs DNA, but this looks like protein; add --dna if it is not",
                     facts->name, option);
}

static struct feed *open_side(struct reader *reader, size_t side, struct chunk_shape shape)
{
    struct parser *const parser = reader->parsers[side];
    if (reader->pool == NULL)
        return feed_of_parser(parser, shape);
    struct tape *const tape = tape_open(reader->streams[side], 0);
    reader->streams[side] = parser->stream = &tape->stream;
    if (!shape.whole_records || !parser->kind->slices_pieces)
        return feed_of_pieces(parser, tape, shape, reader->pool);
    const struct chunk_shape slices = {.size = shape.size, .keep_raw = shape.keep_raw};
    return feed_of_whole_records(feed_of_pieces(parser, tape, slices, reader->pool), shape,
                                 reader->pool);
}

static struct feed *open_feed(struct reader *reader, struct chunk_shape shape)
{
    if (reader->facts.mate_name == NULL) {
        struct feed *const feed = open_side(reader, 0, shape);
        return shape.find_cut != NULL ? feed_of_recut_slices(feed, shape) : feed;
    }
    shape.whole_records = true;
    struct feed *const first = open_side(reader, 0, shape);
    return feed_of_mates(first, reader->parsers[1] != NULL ? open_side(reader, 1, shape) : NULL,
                         reader->facts.header != NULL, shape, reader->pool);
}

enum read_result reader_poll(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault)
{
    if (reader->feed == NULL)
        reader->feed = open_feed(reader, *shape);
    const enum read_result result = reader->feed->next(reader->feed, true, chunk, fault);
    assert(result == READ_LATER || chunk_is_sound(chunk));
    return result;
}

enum read_result reader_next(struct reader *reader, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault)
{
    for (;;) {
        const uint64_t events = pool_events(reader->pool);
        const enum read_result result = reader_poll(reader, shape, chunk, fault);
        if (result != READ_LATER)
            return result;
        pool_help_or_wait(reader->pool, events);
    }
}

void reader_close(struct reader *reader)
{
    feed_free(reader->feed);
    for (size_t side = 0; side < COUNT_OF(reader->streams); side++) {
        parser_free(reader->parsers[side]);
        stream_close(reader->streams[side]);
    }
    sam_header_free(reader->facts.header);
    memory_free(reader);
}
