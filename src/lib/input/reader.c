/* Assembles a reader. Each file gets a decoded stream, whose first bytes choose its parser and give
 * the facts about it. The feeds go on top of the parsers. */
#include "input/reader.h"

#include <assert.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/feed.h"
#include "input/format/parser.h"
#include "input/format/sam_header.h"
#include "input/source/file.h"
#include "input/source/source.h"
#include "pattern/alphabet.h"

#define USUAL_HEAD (64 * KIB)
#define FIRST_SAMPLE (16 * KIB)
#define LONGEST_SAMPLE (16 * MIB)

enum {
    LONGEST_PLACEHOLDER = 100,
    /* A hurried pipe that is silent this long after a whole line is judged by what it has sent. */
    PATIENCE_MILLISECONDS = 500,
};

/* Peeks further, toward `wanted` bytes. From a hurried pipe it returns sooner, at the first pause
 * after a new line, so that the caller can look again. `can_judge` says that the caller could
 * decide from what it has; a hurried pipe that falls silent after a whole line then gives false. */
static bool peek_more(struct stream *stream, size_t wanted, bool can_judge, struct span *head)
{
    *head = stream_peek(stream, stream->origin->hurried ? 0 : wanted);
    for (bool new_line = false; head->length < wanted && !stream->ended;) {
        const size_t seen = head->length;
        if (new_line && !stream_more_comes(stream, 0))
            break;
        if (can_judge && seen > 0 && head->bytes[seen - 1] == '\n' &&
            !stream_more_comes(stream, PATIENCE_MILLISECONDS))
            return false;
        *head = stream_peek(stream, seen + 1);
        new_line |= memchr(head->bytes + seen, '\n', head->length - seen) != NULL;
    }
    return true;
}

/* Only a guess of text is ever made early. `*provisional` then says that later lines may undo it.
 */
static struct detection detect(struct stream *stream, enum input_format wanted, bool *provisional)
{
    const enum named_as name = name_says_format(stream->origin->name);
    struct span head = stream_peek(stream, 1);
    if (wanted == FORMAT_TEXT)
        return (struct detection){.format = FORMAT_TEXT};
    for (;;) {
        const struct detection detection = detect_format(head, stream->ended, wanted, name);
        if (detect_is_final(detection, head.length))
            return detection;
        const bool can_judge = detection.format == FORMAT_TEXT && name != NAMED_FASTQ &&
                               !detection.blank && !detection.pending;
        *provisional = !peek_more(stream, size_max(USUAL_HEAD, 2 * head.length), can_judge, &head);
        if (*provisional)
            return detection;
    }
}

/* BioMart and others write "Sequence unavailable" or the like in place of a sequence. */
static bool is_placeholder(struct span letters)
{
    static const char *const words[] = {"availab", "annotat", "sequence", "found"};
    uint8_t small[LONGEST_PLACEHOLDER];
    if (letters.length > sizeof small)
        return false;
    for (size_t at = 0; at < letters.length; at++)
        small[at] = ascii_lower(letters.bytes[at]);
    for (size_t index = 0; index < COUNT_OF(words); index++) {
        if (memmem(small, letters.length, words[index], strlen(words[index])) != NULL)
            return true;
    }
    return ascii_is_listed(letters, "none null NaN N/A error failed missing unknown empty");
}

/* Counts the letters of the first records. The format's real parser reads them, so that headers and
 * annotation do not count. Gaps are dropped, or a protein alignment that is mostly gaps would pass
 * for DNA. */
static struct alphabet_sample take_sample(struct span head, const struct simd_kernels *kernels,
                                          enum input_format format)
{
    const struct chunk_shape shape = {.size = head.length + 1};
    struct stream *const stream = stream_of_span(head, "");
    struct parser *const parser = parser_create(
        &(struct parser){.stream = stream, .kernels = kernels, .line = 1, .gaps = GAPS_DROPPED},
        format);
    struct chunk chunk = {0};
    struct fault ignored;
    struct alphabet_sample sample = {0};
    parser_next(parser, &shape, shape.size, &chunk, &ignored);
    for (size_t index = 0; index < chunk.record_count; index++) {
        const struct chunk_record *const record = &chunk.records[index];
        const struct span letters = {chunk.letters.bytes + record->start, record->length};
        if (!is_placeholder(letters))
            alphabet_sample_add(&sample, letters);
    }
    chunk_free(&chunk);
    parser_free(parser);
    stream_close(stream);
    return sample;
}

/* The length of the FASTA header that comes next, or 0 if none does. */
static size_t peek_header(struct stream *stream)
{
    if (!span_starts_with(stream_peek(stream, 1), ">"))
        return 0;
    struct span head = stream_peek_line(stream, PARSER_LONGEST_HEADER);
    return span_take_field(&head, '\n').length;
}

/* Whether more than one in 20 of the first letters occur only in proteins. It peeks further until
 * the sample is full, the input ends or a limit is reached. The first header does not count toward
 * that limit. */
static bool is_protein(struct stream *stream, const struct simd_kernels *kernels,
                       enum input_format format)
{
    const size_t header = peek_header(stream);
    struct span head = stream_peek(stream, 0);
    bool going_on = true;
    for (size_t size = FIRST_SAMPLE;;) {
        const struct alphabet_sample sample =
            take_sample(span_slice(head, 0, size_min(header + size, head.length)), kernels, format);
        if (!going_on || sample.letters == ALPHABET_SAMPLE_SIZE ||
            (head.length < header + size ? stream->ended : (size *= 4) > LONGEST_SAMPLE))
            return alphabet_sample_is_protein(sample);
        going_on = peek_more(stream, header + size, sample.letters > 0, &head);
    }
}

static bool check_name(const struct stream *stream, struct detection detection, struct fault *fault)
{
    if (detection.format != FORMAT_TEXT || name_says_format(stream->origin->name) != NAMED_FASTQ)
        return true;
    if (stream->failed) {
        *fault = stream->fault;
        return false;
    }
    return detection.blank ||
           fault_set(fault,
                     "%s: line 1: this is named like FASTQ, but does not start with an @ line, a "
                     "sequence and a + line; it is truncated or corrupt, or needs --input text",
                     stream->origin->name);
}

/* Peeks until it has a whole line that is neither blank nor a comment, or the usual head. */
static struct span peek_past_comments(struct stream *stream)
{
    struct span head = stream_peek_head(stream, USUAL_HEAD);
    while (head.length < USUAL_HEAD && !stream->ended &&
           detect_format(head, false, FORMAT_AUTO, NAMED_OTHER).blank)
        peek_more(stream, USUAL_HEAD, false, &head);
    return stream_peek(stream, 0);
}

/* If the stream is GFF3, skips its annotation, which may be of any length, up to the FASTA section,
 * and adds the skipped lines to `*lines`. Fails if there is no such section. */
static bool skip_annotation(struct stream *stream, uint64_t *lines, struct fault *fault)
{
    if (lookalike_detect(peek_past_comments(stream)) != LOOKALIKE_GFF)
        return true;
    for (bool at_start = true;;) {
        const struct span head = stream_peek_line(stream, USUAL_HEAD);
        if (at_start &&
            (span_starts_with(head, LOOKALIKE_GFF_FASTA) || span_starts_with(head, ">")))
            return true;
        if (head.length == 0)
            break;
        const uint8_t *const newline = memchr(head.bytes, '\n', head.length);
        at_start = newline != NULL;
        *lines += at_start;
        stream_skip(stream, at_start ? (size_t)(newline - head.bytes) + 1 : head.length);
    }
    stream_fail(stream, "this GFF3 file has no ##FASTA section or other sequences; search its "
                        "genome's FASTA file, or "
                        "leave out --input fasta");
    *fault = stream->fault;
    return false;
}

static struct parser *open_sam(struct stream *stream, const struct reader_request *request,
                               bool binary, struct input_facts *facts, struct fault *fault)
{
    if (request->format != FORMAT_AUTO && request->format != FORMAT_SAM) {
        fault_set(fault, "%s: this is a BAM file; leave out --input", stream->origin->name);
        return NULL;
    }
    const bool empty = stream_peek(stream, 1).length == 0;
    *facts = (struct input_facts){
        .name = stream->origin->name,
        .format = binary ? FORMAT_BAM : FORMAT_SAM,
        .empty = empty,
        .stored_size = stream->origin->size,
        .header = (binary ? sam_header_read_binary : sam_header_read_text)(stream, fault),
    };
    if (facts->header == NULL)
        return NULL;
    const struct parser start = {.stream = stream,
                                 .kernels = request->source.kernels,
                                 .header = facts->header,
                                 .line = facts->header->lines + 1,
                                 .headers_only = request->headers_only};
    return parser_create(&start, facts->format);
}

/* Fills all of `facts` except what concerns mates; the caller must free `facts->header`.
 * Returns NULL on a fault. The caller keeps ownership of the stream. */
static struct parser *choose_parser(struct stream *stream, const struct reader_request *request,
                                    struct input_facts *facts, struct fault *fault)
{
    const bool bam = foreign_is_bam(stream_peek_line(stream, sizeof BAM_MAGIC));
    if (bam || request->format == FORMAT_SAM)
        return open_sam(stream, request, bam, facts, fault);
    uint64_t line = request->lines_before + 1;
    if (request->format == FORMAT_FASTA && !skip_annotation(stream, &line, fault))
        return NULL;
    bool provisional = false;
    struct detection detection = detect(stream, request->format, &provisional);
    if (request->format == FORMAT_AUTO && !check_name(stream, detection, fault))
        return NULL;
    const bool nothing = stream_peek(stream, 1).length == 0;
    /* A file of only blank lines and comments is empty if it is meant to hold records. Otherwise
     * those lines are text to search. */
    const bool of_records =
        detection.format != FORMAT_TEXT || name_says_format(stream->origin->name) != NAMED_OTHER;
    const bool empty = nothing || (detection.blank && stream->ended && of_records);
    if (empty && request->format != FORMAT_TEXT)
        detection.format = FORMAT_FASTA;
    stream_skip(stream, detection.skipped);
    const bool lines = detection.format == FORMAT_TEXT;
    const bool protein = !lines && detection.format != FORMAT_FASTQ && !empty &&
                         is_protein(stream, request->source.kernels, detection.format);
    const struct span head = stream_peek(stream, 0);
    *facts = (struct input_facts){
        .name = stream->origin->name,
        .format = detection.format,
        .empty = empty,
        .protein = protein,
        .bare_dna = lines && detect_bare_dna(head),
        .cut_fastq = lines && detection.cut_fastq,
        .lookalike = lines ? lookalike_detect(head) : LOOKALIKE_NONE,
        .stored_size = stream->origin->size,
        .drops_gaps = request->gaps == GAPS_DROPPED,
    };
    const bool binary = lines && memchr(head.bytes, 0, size_min(head.length, USUAL_HEAD)) != NULL;
    const struct parser start = {
        .stream = stream,
        .kernels = request->source.kernels,
        .line = line + detection.skipped_lines,
        .binary = binary,
        .gaps = request->gaps,
        .headers_only = request->headers_only,
        .provisional = provisional,
    };
    return parser_create(&start, detection.format);
}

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
    reader->parsers[1] = choose_parser(reader->streams[1], request, &facts, fault);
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
    reader->parsers[0] = choose_parser(reader->streams[0], request, &reader->facts, fault);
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
    const bool gathers = reader->pool != NULL && shape.whole_records && parser->kind->slices_pieces;
    const struct chunk_shape slices = {.size = shape.size, .keep_raw = shape.keep_raw};
    struct feed *const feed = feed_of_parser(parser, gathers ? slices : shape, reader->pool);
    reader->streams[side] = parser->stream;
    return gathers ? feed_of_whole_records(feed, shape, reader->pool) : feed;
}

static struct feed *open_feed(struct reader *reader, struct chunk_shape shape)
{
    if (reader->facts.mate_name == NULL) {
        struct feed *const feed = open_side(reader, 0, shape);
        return shape.find_cut != NULL ? feed_of_moved_borders(feed, shape) : feed;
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
