/* What the parsers of all formats share. Input is read straight into the chunk's `raw`. Bytes that
 * one chunk leaves unparsed are carried to the front of the next. */
#pragma once

#include "base/sizes.h"
#include "input/chunk.h"
#include "input/format/format.h"
#include "input/source/stream.h"
#include "simd/simd.h"

#define PARSER_LONGEST_HEADER (64 * MIB)
#define PARSER_LONGEST_UNIT (1024 * MIB) /* a line of text or a FASTQ record */
#define PARSER_BYTE_ORDER_MARK "\xef\xbb\xbf"

struct parser;
struct grammar;
struct sam_header;

struct parser_kind {
    enum input_format format;
    size_t size; /* of the format's state */
    /* Parses `raw` into the chunk, and returns whether more chunks may follow. */
    bool (*parse)(struct parser *parser);
    void (*release)(struct parser *parser); /* may be NULL */
    const struct grammar *grammar;          /* if `parse` is slicer_parse */

    /* The remaining members let a helper, which is a second parser of the same format, parse a
     * piece from the middle of the input; see input/pieces.c. */

    /* Guesses the last offset in `bytes` at which a piece can start. Returns 0 if there is none. */
    size_t (*find_boundary)(struct span bytes);
    /* Puts a helper into the state that a parser is usually in at such an offset. May be NULL. */
    void (*assume)(struct parser *helper, uint8_t byte_before);
    /* If the parser is in the state that the helper assumed, completes the helper's chunk and gives
     * the parser the helper's final state. Otherwise it leaves the parser as it is and returns
     * false. */
    bool (*join)(struct parser *parser, const struct parser *helper);
    bool slices_pieces; /* a piece may start in the middle of a record */
};

/* The first member of each format's state. */
struct parser {
    /* These are set by whoever creates it. The stream and the header stay the caller's. */
    struct stream *stream;
    const struct simd_kernels *kernels;
    const struct sam_header *header; /* of SAM and BAM */
    uint64_t line;                   /* of the byte at `at`, counting from 1 */
    enum gap_policy gaps;
    bool headers_only; /* the letters will not be looked at, and need no notes */
    bool binary;       /* for text: a NUL byte has been seen */
    bool provisional;  /* for text: a pause forced the guess, and later lines may undo it */

    const struct parser_kind *kind;
    bool after_gap; /* the open record's last letter is a gap */
    bool noted[NOTE_CAUSE_COUNT];
    bool is_helper;      /* it parses one piece, so the end of `raw` is not the end of the input */
    struct buffer carry; /* bytes that the last chunk left unparsed */
    uint64_t number;     /* of the next record */
    bool ended;          /* there is nothing to read beyond `raw` */
    bool failed;
    struct fault fault;

    /* These are valid only while a chunk is being parsed. */
    const struct chunk_shape *shape;
    struct chunk *chunk;
    size_t at; /* the first byte of `raw` that is not parsed */
};

extern const struct parser_kind parser_fasta, parser_fastq, parser_genbank, parser_embl, parser_sam,
    parser_bam, parser_text;

/* Returns a copy of `start`, within a format's state that is otherwise zeroed. */
struct parser *parser_create(const struct parser *start, enum input_format format);
void parser_free(struct parser *parser);

/* As reader_next. It starts by filling `raw` to `size` bytes, which is usually the shape's size. */
enum read_result parser_next(struct parser *parser, const struct chunk_shape *shape, size_t size,
                             struct chunk *chunk, struct fault *fault);

/* Prepares `*helper` to parse a later piece of the parser's input, and creates it if it is NULL. */
void parser_brief_helper(const struct parser *parser, struct parser **helper);

/* Has a helper parse the chunk's `raw`, without touching the stream. Returns true only if all of it
 * was parsed with no note or fault. Those state line numbers, which a helper does not know, so the
 * main parser must parse such a piece again. */
bool parser_help(struct parser *helper, const struct chunk_shape *shape, struct chunk *chunk,
                 uint8_t byte_before);

/* Moves the parser to the end of the helper's piece, which must start where the parser stands. The
 * helper's chunk is then one that parser_next could have given. Returns false if the helper assumed
 * the wrong state. */
bool parser_join(struct parser *parser, const struct parser *helper);

/* Appends up to `size` bytes to `raw`: fewer only at the end, or when a pipe falls silent. */
void parser_fill(struct parser *parser, size_t size);

/* Reads more input for a line or record that starts at `at` and is not complete yet. The amount
 * read grows with its length, so it is parsed again only a few times. Fails, calling it `unit`,
 * once it is longer than `limit`. */
bool parser_extend(struct parser *parser, const char *unit, size_t limit);

/* Whether `raw` ends at the true end of the input, and not at a fault or at the end of a chunk or
 * piece. */
static inline bool parser_sees_end(const struct parser *parser)
{
    return parser->ended && !parser->is_helper && !parser->stream->failed;
}

static inline struct span parser_rest(const struct parser *parser)
{
    return span_slice(buffer_span(&parser->chunk->raw), parser->at, parser->chunk->raw.length);
}

/* The offset just past the last newline before `offset`, or 0 if there is none. */
size_t parser_line_start(struct span bytes, size_t offset);

/* The offset just past the last newline, or 0: the `find_boundary` of formats that go by lines. */
size_t parser_last_line(struct span bytes);

/* The `join` of formats whose chunks need only their first record's number from earlier ones. */
bool parser_join_records(struct parser *parser, const struct parser *helper);

/* Removes a line from the front of `rest`, and gives it without its line end. Returns false if
 * there is no whole line; at the true end of the input, a line needs no newline. */
bool parser_take_line(const struct parser *parser, struct span *rest, struct span *line);

/* Appends the bytes of `text` that count as letters to the chunk's letters. Returns how many there
 * were, including any gaps that were then dropped. */
size_t parser_append_letters(struct parser *parser, struct span text);

/* Returns how many NUL bytes start `text`, which is part of a sequence, and notes any. */
size_t parser_pass_nuls(struct parser *parser, struct span text);

/* Accepts the letters that a kernel has copied to just past the end of `letter_store`, and drops or
 * notes their gaps as the policy says. */
void parser_keep_letters(struct parser *parser, const struct letters_copied *copied);

/* Adds a note about `line` to the chunk, unless this parser has already given one for `cause`. */
void parser_note(struct parser *parser, enum note_cause cause, uint64_t line, const char *format,
                 ...) __attribute__((format(printf, 4, 5)));

/* Records a fault at a line. Returns false. */
bool parser_fail(struct parser *parser, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool parser_fail_limit(struct parser *parser, const char *unit, size_t limit);
