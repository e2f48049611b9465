/* What the readers of all formats share. Input is read straight into the chunk's `raw`; what a
 * chunk leaves unparsed is carried to the front of the next. */
#pragma once

#include "base/sizes.h"
#include "input/chunk.h"
#include "input/format/format.h"
#include "input/format/gaps.h"
#include "input/source/stream.h"
#include "simd/simd.h"

#define PARSER_LONGEST_HEADER (64 * MIB)
#define PARSER_LONGEST_UNIT (1024 * MIB) /* a line of text or a FASTQ record */
#define PARSER_BYTE_ORDER_MARK "\xef\xbb\xbf"

struct parser;
struct sam_header;

struct parser_kind {
    enum input_format format;
    size_t size; /* of the format's state */
    /* Fills the chunk, and returns whether there may be more.  */
    bool (*parse)(struct parser *parser);
    void (*release)(struct parser *parser); /* may be NULL */

    /* The rest lets helpers parse pieces from the middle of the input; see input/pieces.c. */

    /* Guesses the last place in `bytes` at which a piece can start, or gives 0. */
    size_t (*find_boundary)(struct span bytes);
    /* Puts a helper into the state that is usual after such a place. May be NULL. */
    void (*assume)(struct parser *helper, uint8_t byte_before);
    /* If the parser is in the state that the helper assumed, it completes the helper's chunk and
     * takes on its state. Else it changes nothing and returns false. */
    bool (*join)(struct parser *parser, const struct parser *helper);
    bool slices_pieces; /* a boundary may lie within a record */
};

/* The first member of each format's state. */
struct parser {
    const struct parser_kind *kind;
    struct stream *stream;
    const struct simd_kernels *kernels;
    const struct sam_header *header;
    enum gap_policy gaps;
    bool after_gap; /* the open record's last letter is one */
    bool noted[NOTE_CAUSE_COUNT];
    bool binary;    /* lines: a NUL byte has been seen */
    bool is_helper; /* so the end of `raw` is not the input's */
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
    const struct sam_header *header; /* of SAM and BAM; it stays the caller's */
};

struct parser *fasta_parser_create(struct parser_start start);
struct parser *fastq_parser_create(struct parser_start start);
struct parser *flat_parser_create(struct parser_start start, enum input_format format);
struct parser *sam_parser_create(struct parser_start start, enum input_format format);
struct parser *text_parser_create(struct parser_start start);

struct parser *parser_for_format(struct parser_start start, enum input_format format);

/* Returns a format's state, zeroed but for the parser. */
void *parser_create(struct parser_start start, const struct parser_kind *kind);
void parser_free(struct parser *parser);

/* As reader_next. It first reads until it has `size` bytes, which is usually the shape's. */
enum read_result parser_next(struct parser *parser, const struct chunk_shape *shape, size_t size,
                             struct chunk *chunk, struct fault *fault);

/* Readies `*helper`, which starts as NULL, to parse a later piece of the parser's input. */
void parser_brief_helper(const struct parser *parser, struct parser **helper);

/* Parses the chunk's `raw`, and touches no stream. Returns whether it took all of it and had
 * nothing to say: notes and faults name lines, which only the parser itself knows. */
bool parser_help(struct parser *helper, const struct chunk_shape *shape, struct chunk *chunk,
                 uint8_t byte_before);

/* Goes on from the end of the helper's piece, which must start where the parser stands, unless the
 * helper assumed wrongly. The helper's chunk is then what parser_next could have given. */
bool parser_join(struct parser *parser, const struct parser *helper);

/* Appends up to `size` bytes to `raw`: fewer only at the end, or when a pipe falls silent. */
void parser_fill(struct parser *parser, size_t size);

/* Reads on for a unit that starts at `at` and is not whole yet, in amounts that grow with it.
 * Fails, naming the unit, once it is longer than `limit`. */
bool parser_extend(struct parser *parser, const char *unit, size_t limit);

/* Whether `raw` ends where the input does, and not at a fault or a chunk's size. */
static inline bool parser_sees_end(const struct parser *parser)
{
    return parser->ended && !parser->is_helper && !parser->stream->failed;
}

static inline struct span parser_rest(const struct parser *parser)
{
    return span_slice(buffer_span(&parser->chunk->raw), parser->at, parser->chunk->raw.length);
}

/* Just past the last newline before `offset`, or 0. */
size_t parser_line_start(struct span bytes, size_t offset);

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
