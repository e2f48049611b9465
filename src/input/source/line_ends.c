/* Turns CR into LF, in a file whose first lines mostly end in CR alone. */
#include "base/sizes.h"
#include "input/source/layers.h"

#define SAMPLE_SIZE (64 * KIB)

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

struct stream *line_ends_open(struct stream *inner)
{
    static const struct stream_kind kind = {.read = read_translated};
    struct span head = stream_peek_line(inner, SAMPLE_SIZE);
    head.length = size_min(head.length, SAMPLE_SIZE);
    return ends_lines_in_returns(head) ? stream_create(&kind, inner, sizeof(struct translator))
                                       : inner;
}
