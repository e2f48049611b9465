/* Turns UTF-16 and UTF-32 into UTF-8 through iconv, and drops a byte-order mark. */
#include <errno.h>
#include <iconv.h>
#include <inttypes.h>

#include "base/sizes.h"
#include "input/source/layers.h"

enum {
    FEWEST_UNMARKED_UNITS = 8,
    MOST_SAMPLED_UNITS = 2048,
};

struct mark {
    const char *bytes;
    size_t length;
    const char *encoding; /* NULL for UTF-8 */
};

static const struct mark marks[] = {
    {"\xef\xbb\xbf", 3, NULL},   {"\xff\xfe\0\0", 4, "UTF-32LE"}, {"\0\0\xfe\xff", 4, "UTF-32BE"},
    {"\xff\xfe", 2, "UTF-16LE"}, {"\xfe\xff", 2, "UTF-16BE"},
};

struct converter {
    struct stream stream;
    const char *encoding;
    iconv_t state;
    struct buffer converted; /* a caller may have room for less than a character */
    size_t used;
    uint64_t offset;
};

static bool convert_more(struct converter *converter)
{
    struct stream *const stream = &converter->stream;
    struct buffer *const converted = &converter->converted;
    converter->used = 0;
    converted->length = 0;
    for (size_t wanted = 1; converted->length == 0; wanted++) {
        const struct span input = stream_peek(stream->inner, wanted);
        if (input.length < wanted && (stream_inherit_fault(stream, stream->inner) || wanted == 1))
            return false;
        char *next = (char *)input.bytes;
        size_t left = input.length;
        char *target = (char *)buffer_reserve(converted, 2 * left);
        size_t room = 2 * left;
        const bool invalid =
            iconv(converter->state, &next, &left, &target, &room) == (size_t)-1 && errno == EILSEQ;
        converted->length = 2 * input.length - room;
        stream_skip(stream->inner, input.length - left);
        converter->offset += input.length - left;
        if (converted->length == 0 && (invalid || input.length < wanted))
            return stream_fail(stream, "byte %" PRIu64 ": %s %s character", converter->offset,
                               invalid ? "an invalid" : "the file is truncated within a",
                               converter->encoding);
    }
    return true;
}

static size_t read_converted(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct converter *const converter = (struct converter *)stream;
    if (converter->state == NULL)
        return 0;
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
    struct converter *const converter = (struct converter *)stream;
    if (converter->state != NULL)
        iconv_close(converter->state);
    buffer_free(&converter->converted);
}

static struct stream *converter_open(struct stream *inner, const char *encoding, size_t offset)
{
    static const struct stream_kind kind = {
        .read = read_converted, .ready = is_ready, .release = release};
    struct converter *converter = stream_create(&kind, inner, sizeof *converter);
    converter->encoding = encoding;
    converter->offset = offset;
    converter->state = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter->state == -1) {
        converter->state = NULL;
        stream_fail(&converter->stream, "this system cannot convert %s; save the file as UTF-8",
                    encoding);
    }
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
    struct span head = stream_peek_line(inner, telling);
    if (head.length < telling && memchr(head.bytes, 0, head.length) != NULL)
        head = stream_peek(inner, telling);
    if (looks_wide(head, 1))
        return converter_open(inner, "UTF-16LE", 0);
    return looks_wide(head, 0) ? converter_open(inner, "UTF-16BE", 0) : inner;
}
