/* Turns CR into LF, in a file whose first lines mostly end in CR alone. */
#include "base/ascii.h"
#include "base/sizes.h"
#include "input/source/layers.h"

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
