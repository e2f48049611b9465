/* The layers that give a parser plain text. One turns UTF-16 and UTF-32 into UTF-8, and drops a
 * byte-order mark. The other turns CR into LF, in a file whose first lines mostly end in CR alone.
 */
#include <inttypes.h>

#include "base/ascii.h"
#include "base/sizes.h"
#include "base/unicode.h"
#include "input/source/layers.h"

enum {
    FEWEST_UNMARKED_UNITS = 8,
    MOST_SAMPLED_UNITS = 2048,
};

struct encoding {
    const char *name;
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
};

static const struct encoding utf16le = {.name = "UTF-16LE", .width = 2, .big_endian = false};
static const struct encoding utf16be = {.name = "UTF-16BE", .width = 2, .big_endian = true};
static const struct encoding utf32le = {.name = "UTF-32LE", .width = 4, .big_endian = false};
static const struct encoding utf32be = {.name = "UTF-32BE", .width = 4, .big_endian = true};

struct mark {
    const char *bytes;
    size_t length;
    const struct encoding *encoding; /* NULL for UTF-8 */
};

/* UTF-32LE's mark starts with UTF-16LE's, so it must be tried first. */
static const struct mark marks[] = {
    {"\xef\xbb\xbf", 3, NULL}, {"\xff\xfe\0\0", 4, &utf32le}, {"\0\0\xfe\xff", 4, &utf32be},
    {"\xff\xfe", 2, &utf16le}, {"\xfe\xff", 2, &utf16be},
};

struct converter {
    struct stream stream;
    const struct encoding *encoding;
    struct buffer converted; /* a caller may have room for less than a character */
    size_t used;
    uint64_t offset; /* of the next input byte, for messages */
};

static uint32_t unit_at(const struct encoding *encoding, const uint8_t *bytes)
{
    uint32_t unit = 0;
    for (size_t at = 0; at < encoding->width; at++)
        unit = unit << 8 | bytes[encoding->big_endian ? at : encoding->width - 1 - at];
    return unit;
}

/* Returns the length of the character at `at`, or 0 if the input ends within it. A surrogate with
 * no partner is given back as it is. */
static size_t decode(const struct encoding *encoding, struct span input, size_t at, uint32_t *code)
{
    const size_t width = encoding->width;
    if (input.length - at < width)
        return 0;
    *code = unit_at(encoding, input.bytes + at);
    if (width > 2 || *code < UNICODE_FIRST_HIGH_SURROGATE || *code >= UNICODE_FIRST_LOW_SURROGATE)
        return width;
    if (input.length - at < 2 * width)
        return 0;
    const uint32_t low = unit_at(encoding, input.bytes + at + width);
    if (low >= UNICODE_FIRST_LOW_SURROGATE && low < UNICODE_SURROGATES_END)
        *code = UNICODE_FIRST_SUPPLEMENTARY + ((*code - UNICODE_FIRST_HIGH_SURROGATE) << 10) +
                (low - UNICODE_FIRST_LOW_SURROGATE);
    return 2 * width;
}

/* Converts and consumes the input's whole characters. Returns false if an invalid one stops it. */
static bool convert(struct converter *converter, struct span input)
{
    /* Two bytes of input give at most three of UTF-8. */
    uint8_t *const target = buffer_reserve(&converter->converted, 2 * input.length);
    size_t written = 0;
    size_t at = 0;
    size_t length = 0;
    for (uint32_t code = 0;
         (length = decode(converter->encoding, input, at, &code)) > 0 && unicode_is_character(code);
         at += length)
        written += utf8_encode(code, target + written);
    converter->converted.length = written;
    converter->offset += at;
    stream_skip(converter->stream.inner, at);
    return length == 0;
}

/* Asks for one byte more each time, so that a pipe is never waited on for more than a character. */
static bool convert_more(struct converter *converter)
{
    struct stream *const stream = &converter->stream;
    converter->used = 0;
    converter->converted.length = 0;
    for (size_t wanted = 1; converter->converted.length == 0; wanted++) {
        const struct span input = stream_peek(stream->inner, wanted);
        if (input.length < wanted && (stream_inherit_fault(stream, stream->inner) || wanted == 1))
            return false;
        const bool invalid = !convert(converter, input);
        if (converter->converted.length == 0 && (invalid || input.length < wanted))
            return stream_fail(stream, "byte %" PRIu64 ": %s %s character", converter->offset,
                               invalid ? "an invalid" : "the file is truncated within a",
                               converter->encoding->name);
    }
    return true;
}

static size_t read_converted(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct converter *const converter = (struct converter *)stream;

    if (converter->used == converter->converted.length && !convert_more(converter))
        return 0;
    const size_t length = size_min(capacity, converter->converted.length - converter->used);
    memcpy(target, converter->converted.bytes + converter->used, length);
    converter->used += length;
    return length;
}

static bool is_ready(struct stream *stream, int milliseconds)
{
    const struct converter *const converter = (struct converter *)stream;
    return converter->used < converter->converted.length ||
           stream_ready(stream->inner, milliseconds);
}

static void release(struct stream *stream)
{
    buffer_free(&((struct converter *)stream)->converted);
}

static struct stream *converter_open(struct stream *inner, const struct encoding *encoding,
                                     size_t offset)
{
    static const struct stream_kind kind = {
        .read = read_converted, .ready = is_ready, .release = release};
    struct converter *converter = stream_create(&kind, inner, sizeof *converter);
    converter->encoding = encoding;
    converter->offset = offset;

    return &converter->stream;
}

static bool has_mark(struct stream *stream, const struct mark *mark)
{
    for (size_t at = 0; at < mark->length; at++) {
        const struct span head = stream_peek(stream, at + 1);
        if (head.length == at || head.bytes[at] != (uint8_t)mark->bytes[at])
            return false;
    }
    return true;
}

/* Without a mark, UTF-16 shows as ASCII text with a zero beside each byte. */
static bool looks_wide(struct span head, size_t zero_side)
{
    const size_t units = size_min(head.length / 2, MOST_SAMPLED_UNITS);
    size_t others = 0;
    for (size_t unit = 0; unit < units && others <= units / 16; unit++) {
        const uint8_t byte = head.bytes[2 * unit + 1 - zero_side];
        others += head.bytes[2 * unit + zero_side] != 0 || (byte < '\t' || byte > '~');
    }
    return units >= FEWEST_UNMARKED_UNITS && others <= units / 16;
}

struct stream *encoding_open(struct stream *inner)
{
    for (const struct mark *mark = marks; mark < marks + COUNT_OF(marks); mark++) {
        if (has_mark(inner, mark)) {
            stream_skip(inner, mark->length);
            return mark->encoding ? converter_open(inner, mark->encoding, mark->length) : inner;
        }
    }
    const size_t telling = 2 * (size_t)FEWEST_UNMARKED_UNITS;
    struct span head = stream_peek_head(inner, 2 * (size_t)MOST_SAMPLED_UNITS);
    if (head.length < telling && memchr(head.bytes, 0, head.length) != NULL)
        head = stream_peek(inner, telling);
    if (looks_wide(head, 1))
        return converter_open(inner, &utf16le, 0);
    return looks_wide(head, 0) ? converter_open(inner, &utf16be, 0) : inner;
}

#define SAMPLE_SIZE (64 * KIB)
#define LONGEST_HEADER (64 * MIB) /* the parsers refuse a longer one */

struct translator {
    struct stream stream;
    bool after_return;
};

static size_t read_translated(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct translator *const translator = (struct translator *)stream;
    size_t kept = 0;
    while (kept == 0) {
        const size_t length = stream_pass_on(stream, target, capacity);
        if (length == 0)
            break;
        for (size_t at = 0; at < length; at++) {
            const uint8_t byte = target[at];
            target[kept] = byte == '\r' ? '\n' : byte;
            kept += byte != '\n' || !translator->after_return;
            translator->after_return = byte == '\r';
        }
    }
    return kept;
}

static bool ends_lines_in_returns(struct span head)
{
    size_t returns = 0;
    size_t newlines = 0;
    if (memchr(head.bytes, '\r', head.length) == NULL || memchr(head.bytes, 0, head.length) != NULL)
        return false;
    for (size_t at = 0; at < head.length; at++) {
        const uint8_t next = at + 1 < head.length ? head.bytes[at + 1] : 0;
        newlines += head.bytes[at] == '\n';
        returns += head.bytes[at] == '\r' && next != '\n' && next != '\r';
    }
    return returns > newlines;
}

/* The length of the first line if it could be a header of FASTA or FASTQ, and otherwise 0. */
static size_t header_length(struct stream *stream)
{
    struct span head = stream_peek(stream, 1);
    if (head.length == 0 || !ascii_is_among(head.bytes[0], ">@"))
        return 0;
    size_t length = 0;
    while (length < head.length && length <= LONGEST_HEADER && head.bytes[length] != '\n' &&
           head.bytes[length] != '\r') {
        if (++length == head.length)
            head = stream_peek(stream, length + 1);
    }
    return length;
}

struct stream *line_ends_open(struct stream *inner)
{
    static const struct stream_kind kind = {.read = read_translated};
    const size_t header = header_length(inner);
    /* A long header would fill the sample, and leave no line end in it. */
    const size_t from = header > SAMPLE_SIZE / 2 ? header : 0;
    const struct span head = ascii_rest(stream_peek_head(inner, from + SAMPLE_SIZE), from);
    return ends_lines_in_returns(head) ? stream_create(&kind, inner, sizeof(struct translator))
                                       : inner;
}
