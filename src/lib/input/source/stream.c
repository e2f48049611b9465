#include "input/source/stream.h"

#include <stdarg.h>

#include "base/memory.h"
#include "base/sizes.h"

#define PEEK_SIZE (64 * KIB)

void *stream_create(const struct stream_kind *kind, struct stream *inner, size_t size)
{
    struct stream *stream = memory_zeroed(1, size);
    stream->kind = kind;
    stream->inner = inner;
    stream->origin = inner != NULL ? inner->origin : NULL;
    return stream;
}

void stream_close(struct stream *stream)
{
    while (stream != NULL) {
        if (stream->kind->release != NULL)
            stream->kind->release(stream);
        struct stream *const inner = stream->inner;
        buffer_free(&stream->peeked);
        memory_free(stream);
        stream = inner;
    }
}

static size_t read_anew(struct stream *stream, uint8_t *target, size_t capacity)
{
    const size_t length = stream->ended ? 0 : stream->kind->read(stream, target, capacity);
    stream->ended = length == 0 || stream->failed;
    return length;
}

size_t stream_read(struct stream *stream, uint8_t *target, size_t capacity)
{
    const size_t length = size_min(capacity, stream_peeked_length(stream));
    if (length == 0)
        return read_anew(stream, target, capacity);
    memcpy(target, stream->peeked.bytes + stream->peeked_used, length);
    stream->peeked_used += length;
    return length;
}

size_t stream_pass_on(struct stream *stream, uint8_t *target, size_t capacity)
{
    const size_t length = stream_read(stream->inner, target, capacity);
    if (length == 0)
        stream_inherit_fault(stream, stream->inner);
    return length;
}

static bool holds_peeked(const struct stream *stream)
{
    return stream_peeked_length(stream) > 0;
}

bool stream_lend(struct stream *stream, struct buffer *bytes, size_t *first)
{
    return stream->kind->lend != NULL && !stream->ended && !holds_peeked(stream) &&
           stream->kind->lend(stream, bytes, first);
}

bool stream_is_busy(struct stream *stream)
{
    for (; stream != NULL && !stream->ended && !holds_peeked(stream); stream = stream->inner) {
        if (stream->kind->busy != NULL)
            return stream->kind->busy(stream);
    }
    return false;
}

bool stream_more_comes(struct stream *stream, int milliseconds)
{
    while (!stream->origin->regular && !stream->ended) {
        if (stream->kind->ready != NULL)
            return stream->kind->ready(stream, milliseconds);
        stream = stream->inner;
        if (stream == NULL || holds_peeked(stream))
            break;
    }
    return true;
}

bool stream_ready(struct stream *stream, int milliseconds)
{
    return holds_peeked(stream) || stream_more_comes(stream, milliseconds);
}

struct span stream_peek(struct stream *stream, size_t wanted)
{
    struct buffer *const peeked = &stream->peeked;
    if (peeked->length - stream->peeked_used < wanted && stream->peeked_used > 0) {
        peeked->length -= stream->peeked_used;
        memmove(peeked->bytes, peeked->bytes + stream->peeked_used, peeked->length);
        stream->peeked_used = 0;
    }
    while (peeked->length < wanted && !stream->ended) {
        const size_t room = size_max(wanted - peeked->length, PEEK_SIZE);
        peeked->length += read_anew(stream, buffer_reserve(peeked, room), room);
    }
    buffer_reserve(peeked, 0);
    return span_slice(buffer_span(peeked), stream->peeked_used, peeked->length);
}

struct span stream_peek_line(struct stream *stream, size_t most)
{
    struct span head = stream_peek(stream, 1);
    for (size_t seen = 0; head.length < most && !stream->ended &&
                          memchr(head.bytes + seen, '\n', head.length - seen) == NULL;) {
        seen = head.length;
        head = stream_peek(stream, seen + 1);
    }
    return head;
}

struct span stream_peek_head(struct stream *stream, size_t size)
{
    const struct span head =
        stream->origin->hurried ? stream_peek_line(stream, size) : stream_peek(stream, size);
    return span_slice(head, 0, size_min(head.length, size));
}

void stream_skip(struct stream *stream, size_t peeked_bytes)
{
    stream->peeked_used += peeked_bytes;
}

void stream_note_end(const struct stream *stream, struct notes *notes)
{
    if (stream->origin->lacks_end_marker)
        notes_add(notes, NOTE_NO_END_MARKER,
                  "%s: the BGZF data lacks its end marker; Illumina's software writes it so, but "
                  "any other such file may be truncated: compare its checksum",
                  stream->origin->name);
}

size_t stream_fail(struct stream *stream, const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    message_format(cause, format, arguments);
    va_end(arguments);
    if (!stream->failed)
        fault_set(&stream->fault, "%s: %s", stream->origin->name, cause);
    stream->failed = true;
    return 0;
}

bool stream_inherit_fault(struct stream *stream, const struct stream *inner)
{
    if (inner->failed && !stream->failed) {
        stream->fault = inner->fault;
        stream->failed = true;
    }
    return inner->failed;
}

struct span_stream {
    struct stream stream;
    struct stream_origin origin;
    struct span left;
};

static size_t read_span(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct span *const left = &((struct span_stream *)stream)->left;
    const size_t length = size_min(capacity, left->length);
    if (length > 0) {
        memcpy(target, left->bytes, length);
        *left = span_slice(*left, length, left->length);
    }
    return length;
}

struct stream *stream_of_span(struct span bytes, const char *name)
{
    static const struct stream_kind kind = {.read = read_span};
    struct span_stream *state = stream_create(&kind, NULL, sizeof *state);
    state->origin.name = name;
    state->origin.regular = true;
    state->stream.origin = &state->origin;
    state->left = bytes;
    return &state->stream;
}
