/* The FASTA parser. A SIMD kernel copies letters until it meets '>', ';', '#', '@' or NUL. Headers
 * and comments are dealt with only at those bytes. */
#include "base/ascii.h"
#include "input/format/detect.h"
#include "input/format/slicer.h"

enum {
    LONGEST_TITLE = 4096,
};

struct fasta {
    struct slicer slicer;
    bool within_line; /* a visible byte has come since the last line end */
    bool in_comment;
    bool began_within_line; /* in a helper: what it assumed `within_line` to be at its start */
};

/* The length of the first line, without its end. A lone CR ends a line too; otherwise, in a file
 * with CR line ends that was appended to another, a header would swallow its sequence. */
static size_t line_length(struct span text)
{
    const uint8_t *const newline = memchr(text.bytes, '\n', text.length);
    const size_t length = newline != NULL ? (size_t)(newline - text.bytes) : text.length;
    const uint8_t *const earlier = memchr(text.bytes, '\r', length);
    return earlier != NULL ? (size_t)(earlier - text.bytes) : length;
}

static bool opens_comment(uint8_t byte)
{
    return byte == ';' || byte == '#';
}

static void note_line_position(struct fasta *fasta, struct span parsed)
{
    for (size_t at = parsed.length; at-- > 0;) {
        const uint8_t byte = parsed.bytes[at];
        if (byte == '\n' || byte == '\r' || (byte > ' ' && byte <= '~')) {
            fasta->within_line = byte > ' ';
            return;
        }
    }
}

/* Copies letters up to the next byte that needs attention. Letters that come before any header form
 * a record with an empty header. */
static void take_letters(struct fasta *fasta, struct span rest)
{
    struct parser *const parser = &fasta->slicer.parser;
    struct buffer *const letters = &parser->chunk->letter_store;
    struct letters_copied copied;
    parser->kernels->copy_letters(rest.bytes, rest.length, buffer_reserve(letters, rest.length),
                                  &copied);
    note_line_position(fasta, span_slice(rest, 0, copied.consumed));
    parser->line += copied.newlines;
    const uint8_t stop = ascii_at(rest, copied.consumed);
    if (stop == 0)
        copied.consumed += parser_pass_nuls(parser, ascii_rest(rest, copied.consumed));
    if (stop == '@' && !fasta->within_line)
        parser_note(parser, NOTE_FASTQ_IN_FASTA, parser->line,
                    "warning: a line that starts with '@' is read as sequence; if FASTQ was joined "
                    "to FASTA, search the two apart");
    if (stop == '@' || (fasta->within_line && opens_comment(stop))) {
        letters->bytes[letters->length + copied.letters++] = rest.bytes[copied.consumed++];
        fasta->within_line = true;
    }
    if (copied.letters > 0 && !fasta->slicer.open)
        slicer_open(&fasta->slicer, (struct span){0}, 0);
    parser_keep_letters(parser, &copied);
    parser->at += copied.consumed;
}

/* Closes the open record. A byte-order mark just before the next header is left out of its raw
 * bytes. */
static void close_record(struct slicer *slicer)
{
    const struct parser *const parser = &slicer->parser;
    const size_t mark = sizeof PARSER_BYTE_ORDER_MARK - 1;
    const bool marked = parser->at >= mark && memcmp(parser->chunk->raw.bytes + parser->at - mark,
                                                     PARSER_BYTE_ORDER_MARK, mark) == 0;
    slicer_close(slicer, parser->at - (marked && parser_rest(parser).length > 0 ? mark : 0));
}

/* Whether the header is PIR's, such as >P1;CRAB_ANAPL, which has a title on the next line. Amplicon
 * tools write headers such as >F1;size=5 with no title; the '=' tells them apart. */
static bool is_pir_header(struct span line)
{
    return ascii_at(line, 3) == ';' &&
           ascii_is_listed(span_slice(line, 1, 3), "P1 F1 D1 DL DC RL RC N1 N3 XX") &&
           memchr(line.bytes, '=', line.length) == NULL;
}

/* Moves `*end` from the end of a PIR header to the end of the title below it, if there is one.
 * Returns false if more input is needed to see the whole title. */
static bool pass_title(struct parser *parser, struct span rest, size_t *end)
{
    const size_t start =
        size_min(rest.length, *end + (span_starts_with(ascii_rest(rest, *end), "\r\n") ? 2 : 1));
    const struct span title = span_slice(rest, start, start + line_length(ascii_rest(rest, start)));
    if (start + title.length == rest.length && title.length < LONGEST_TITLE &&
        !parser_sees_end(parser))
        return false;
    if (title.length > 0 && title.length < LONGEST_TITLE && title.bytes[0] != '>' &&
        !detect_sequence_line(title)) {
        *end = start + title.length;
        parser->line += rest.bytes[start - 1] == '\n';
    }
    return true;
}

static bool take_header(struct fasta *fasta, struct span rest)
{
    struct parser *const parser = &fasta->slicer.parser;
    close_record(&fasta->slicer);
    if (slicer_stops(&fasta->slicer))
        return false;
    const size_t length = line_length(rest);
    if (length > PARSER_LONGEST_HEADER + 1)
        return parser_fail_limit(parser, "header", PARSER_LONGEST_HEADER);
    if (length == rest.length && !parser_sees_end(parser))
        return false;
    const struct span line = span_slice(rest, 0, length);
    size_t end = length;
    if (is_pir_header(line) && !pass_title(parser, rest, &end))
        return false;
    if (fasta->within_line)
        parser_note(parser, NOTE_JOINED_FILES, parser->line,
                    "warning: '>' within a sequence line starts a new record; if files were joined "
                    "without a newline, add one");
    slicer_open(&fasta->slicer, ascii_rest(line, ascii_skip(line, 1, " \t")), parser->at);
    parser->at += end;
    return true;
}

static void advance(struct slicer *slicer)
{
    struct fasta *const fasta = (struct fasta *)slicer;
    struct parser *const parser = &slicer->parser;
    for (struct span rest; (rest = parser_rest(parser)).length > 0;) {
        if (fasta->in_comment || (!fasta->within_line && opens_comment(rest.bytes[0]))) {
            const size_t length = line_length(rest);
            parser->at += length;
            fasta->in_comment = length == rest.length;
        } else if (rest.bytes[0] != '>') {
            take_letters(fasta, rest);
        } else if (!take_header(fasta, rest)) {
            return;
        }
    }
}

/* A piece may start at any line. If there is no line end in sight, it may start after any letter,
 * since a whole chromosome can be a single line. */
static size_t find_boundary(struct span bytes)
{
    const size_t start = parser_last_line(bytes);
    return start == 0 && ascii_is_letter(bytes.bytes[bytes.length - 1]) ? bytes.length : start;
}

static void assume(struct parser *helper, uint8_t byte_before)
{
    struct fasta *const fasta = (struct fasta *)helper;
    fasta->within_line = fasta->began_within_line = byte_before != '\n';
    fasta->in_comment = false;
    slicer_assume_open(&fasta->slicer);
}

static bool join(struct parser *parser, const struct parser *helper)
{
    struct fasta *const fasta = (struct fasta *)parser;
    const struct fasta *const other = (const struct fasta *)helper;
    if (fasta->in_comment || fasta->within_line != other->began_within_line ||
        (parser->after_gap && parser->gaps == GAPS_NOTED) ||
        !slicer_join_open(&fasta->slicer, &other->slicer))
        return false;
    fasta->within_line = other->within_line;
    fasta->in_comment = other->in_comment;
    return true;
}

static const struct grammar grammar = {.advance = advance,
                                       .line_name = "header",
                                       .longest_line = PARSER_LONGEST_HEADER,
                                       .end = close_record};

const struct parser_kind parser_fasta = {.format = FORMAT_FASTA,
                                         .size = sizeof(struct fasta),
                                         .parse = slicer_parse,
                                         .release = slicer_release,
                                         .grammar = &grammar,
                                         .find_boundary = find_boundary,
                                         .assume = assume,
                                         .join = join,
                                         .slices_pieces = true};
