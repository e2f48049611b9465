/* What the readers of all formats share. Input is read straight into the chunk's `raw`; what a
 * chunk leaves unparsed is carried to the front of the next. */
#pragma once

#include "base/sizes.h"
#include "input/reader.h"

#define PARSER_LONGEST_HEADER (64 * MIB)
#define PARSER_LONGEST_UNIT (1024 * MIB) /* a line of text or a FASTQ record */
#define PARSER_BYTE_ORDER_MARK "\xef\xbb\xbf"

/* The first member of each format's state. */
struct parser {
    /* Fills the chunk, and returns whether there may be more.  */
    bool (*parse)(struct parser *parser);
    void (*release)(struct parser *parser); /* may be NULL */
    struct stream *stream;
    const struct simd_kernels *kernels;
    enum gap_policy gaps;
    bool after_gap; /* the open record's last letter is one */
    bool noted[NOTE_CAUSE_COUNT];
    struct buffer carry;
    uint64_t line;   /* of the byte at `at`, counting from 1 */
    uint64_t number; /* of the next record */
    bool ended;      /* `raw` holds all that is left */
    bool failed;
    struct fault fault;

    /* During parser_next. */
    const struct chunk_shape *shape;
    struct chunk *chunk;
    size_t at; /* the first byte of `raw` that is not parsed */
};

/* What a format's reader starts from. */
struct parser_start {
    struct stream *stream; /* stays the caller's */
    const struct simd_kernels *kernels;
    uint64_t line;
    bool binary;
    enum gap_policy gaps;
    bool headers_only;
};

struct parser *fasta_parser_create(struct parser_start start);
struct parser *fastq_parser_create(struct parser_start start);
struct parser *flat_parser_create(struct parser_start start, enum input_format format);
struct parser *text_parser_create(struct parser_start start);

/* Returns `size` zeroed bytes that start with a parser. */
void *parser_create(struct parser_start start, bool (*parse)(struct parser *parser), size_t size);
void parser_free(struct parser *parser);

/* As reader_next. */
enum read_result parser_next(struct parser *parser, const struct chunk_shape *shape,
                             struct chunk *chunk, struct fault *fault);

/* Appends up to `size` bytes to `raw`: fewer only at the end, or when a pipe falls silent. */
void parser_fill(struct parser *parser, size_t size);

/* Reads on for a unit that starts at `at` and is not whole yet, in steps that grow with it. Fails,
 * naming the unit, once it is longer than `limit`. */
bool parser_extend(struct parser *parser, const char *unit, size_t limit);

/* Whether `raw` ends where the input does, and not at a fault or a chunk's size. */
static inline bool parser_sees_end(const struct parser *parser)
{
    return parser->ended && !parser->stream->failed;
}

static inline struct span parser_rest(const struct parser *parser)
{
    return span_slice(buffer_span(&parser->chunk->raw), parser->at, parser->chunk->raw.length);
}

/* Takes a whole line off the front of `rest`, and gives it without its line end. */
bool parser_take_line(const struct parser *parser, struct span *rest, struct span *line);

/* Appends the bytes of `text` that count as letters to the chunk's. Returns their number, with any
 * gaps that it dropped. */
size_t parser_append_letters(struct parser *parser, struct span text);

/* Adds letters that were copied to just past the chunk's, and deals with their gaps. */
void parser_keep_letters(struct parser *parser, const struct letters_copied *copied);

/* Gives the chunk a note of a line, unless the cause has had one. */
void parser_note(struct parser *parser, enum note_cause cause, uint64_t line, const char *format,
                 ...) __attribute__((format(printf, 4, 5)));

/* Records a fault at a line. Returns false. */
bool parser_fail(struct parser *parser, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool parser_fail_limit(struct parser *parser, const char *unit, size_t limit);
