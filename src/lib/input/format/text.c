/* The parser for lines of text. Lines are searched in place in `raw`, unless the chunk has a CR;
 * they are then copied without the CR of each CRLF. */
#include "input/format/detect.h"
#include "input/format/parser.h"

struct text {
    struct parser parser;
    struct buffer head; /* the lines so far, while `provisional` */
};

/* The offset just past the last newline in [from, length) of `raw`, or 0 if there is none. */
static size_t whole_lines(const struct buffer *raw, size_t from, size_t length)
{
    const size_t end = parser_last_line(span_slice(buffer_span(raw), from, length));
    return end > 0 ? from + end : 0;
}

static size_t read_lines(struct parser *parser)
{
    struct buffer *const raw = &parser->chunk->raw;
    for (size_t seen = 0;;) {
        if (parser_sees_end(parser) && raw->length > 0 && raw->bytes[raw->length - 1] != '\n')
            buffer_append_byte(raw, '\n');
        const size_t length = whole_lines(raw, seen, raw->length);
        seen = raw->length;
        if (length > 0 || parser->ended || !parser_extend(parser, "line", PARSER_LONGEST_UNIT))
            return length;
    }
}

static void copy_without_returns(struct chunk *chunk, size_t length)
{
    for (size_t at = 0; at < length;) {
        const uint8_t *const line = chunk->raw.bytes + at;
        const size_t size = (size_t)((const uint8_t *)memchr(line, '\n', length - at) - line);
        struct chunk_record *const record = chunk_add_record(chunk);
        record->length = size - (size > 0 && line[size - 1] == '\r');
        record->raw_start = at;
        record->raw_length = size + 1;
        buffer_append(&chunk->letter_store, line, record->length);
        buffer_append_byte(&chunk->letter_store, '\n');
        at += size + 1;
    }
    chunk_own_all(chunk);
}

/* Makes a provisional guess again, with the next lines. Lines that were searched as text cannot be
 * taken back, so it is a fault if they turn out to be the title of records. */
static bool is_still_text(struct text *text, struct span lines, bool last)
{
    static const char *const words[] = {
        [FORMAT_FASTA] = "fasta",
        [FORMAT_FASTQ] = "fastq",
        [FORMAT_GENBANK] = "genbank",
        [FORMAT_EMBL] = "embl",
    };
    buffer_append_span(&text->head, lines);
    const struct detection detection =
        detect_format(buffer_span(&text->head), last, FORMAT_AUTO, NAMED_OTHER);
    text->parser.provisional = !detect_is_final(detection, text->head.length);
    return detection.format == FORMAT_TEXT ||
           parser_fail(&text->parser, detection.skipped_lines + 1,
                       "records start here, but the pipe paused so long before them that it was "
                       "searched as text; add --input %s",
                       words[detection.format]);
}

static bool parse(struct parser *parser)
{
    struct text *const text = (struct text *)parser;
    struct chunk *const chunk = parser->chunk;
    const size_t all = read_lines(parser);
    const uint8_t *const bytes = chunk->raw.bytes;
    size_t length = all;
    struct text_survey survey;
    parser->kernels->survey_text(bytes, length, &survey);
    if (survey.has_zero && !parser->binary) {
        /* The input counts as binary from the line with the first NUL on, whatever the size of the
         * chunks. So if clean lines come first, this chunk ends after them. */
        const size_t clean = whole_lines(&chunk->raw, 0, strlen((const char *)bytes));
        parser->binary = clean == 0;
        length = parser->binary ? length : clean;
        parser->kernels->survey_text(bytes, length, &survey);
    }
    if (parser->provisional && !is_still_text(text, (struct span){bytes, length},
                                              parser_sees_end(parser) && length == all)) {
        length = 0;
        survey = (struct text_survey){0};
    }
    chunk->binary = parser->binary;
    chunk->first_number = parser->line;
    chunk->bare_lines = !survey.has_return;
    chunk->letters = (struct span){bytes, length};
    chunk->own_to = length;
    if (survey.has_return)
        copy_without_returns(chunk, length);
    parser->line += survey.newlines;
    parser->at = length;
    return !parser->failed && (!parser->ended || length < all);
}

static bool join(struct parser *parser, const struct parser *helper)
{
    helper->chunk->first_number = parser->line;
    return helper->binary == parser->binary && !parser->provisional;
}

static void release(struct parser *parser)
{
    buffer_free(&((struct text *)parser)->head);
}

const struct parser_kind parser_text = {.format = FORMAT_TEXT,
                                        .size = sizeof(struct text),
                                        .parse = parse,
                                        .release = release,
                                        .find_boundary = parser_last_line,
                                        .join = join};
