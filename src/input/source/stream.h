/* Bytes that come in order, from a file or from a layer over another stream. A fault ends a
 * stream, after the bytes before it. One thread at a time may use a stream. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/message.h"
#include "base/notes.h"

struct stream;

struct stream_kind {
    /* Waits only for the first byte. Returns 0 at the end; it may call stream_fail at any time. */
    size_t (*read)(struct stream *stream, uint8_t *target, size_t capacity);
    /* As stream_lend; may be NULL. */
    bool (*lend)(struct stream *stream, struct buffer *bytes, size_t *first);
    /* NULL if the answer is the inner stream's or, with none, always no. */
    bool (*busy)(struct stream *stream);
    /* NULL if the answer is the inner stream's or, with none, always yes. */
    bool (*ready)(struct stream *stream, int milliseconds);
    void (*release)(struct stream *stream); /* may be NULL; the inner stream is closed after it */
};

/* The file under all the layers. */
struct stream_origin {
    const char *name;
    bool regular;  /* so a read never waits for long */
    uint64_t size; /* 0 if unknown */
    bool compressed;
    const atomic_bool *cancelled; /* may be NULL; once it is set, a silent pipe is a fault */
    _Atomic uint64_t done;
    atomic_bool lacks_end_marker; /* BGZF that is whole otherwise */
};

/* The first member of each kind's state. */
struct stream {
    const struct stream_kind *kind;
    struct stream *inner;
    struct stream_origin *origin;
    struct buffer peeked;
    size_t peeked_used;
    bool ended; /* nothing is left but what is peeked */
    bool failed;
    struct fault fault;
};

/* Returns `size` zeroed bytes that start with a stream, which takes over `inner`. */
void *stream_create(const struct stream_kind *kind, struct stream *inner, size_t size);

/* Of bytes that outlive it. */
struct stream *stream_of_span(struct span bytes, const char *name);
void stream_close(struct stream *stream);

/* Waits only for the first byte. Returns 0 at the end, which is then time to look at `failed`. */
size_t stream_read(struct stream *stream, uint8_t *target, size_t capacity);

/* Reads from the inner stream, and at its end takes on its fault. */
size_t stream_pass_on(struct stream *stream, uint8_t *target, size_t capacity);

/* Reads without copying, by exchanging `bytes` for a buffer in which the next bytes lie from
 * `first` on. If it returns false, they must be read. */
bool stream_lend(struct stream *stream, struct buffer *bytes, size_t *first);

/* Starts what tasks it can, and returns whether a read would wait for one. */
bool stream_is_busy(struct stream *stream);

/* Whether a read would return within the time given, tasks aside. */
bool stream_ready(struct stream *stream, int milliseconds);

/* The same for bytes beyond those that are peeked. */
bool stream_more_comes(struct stream *stream, int milliseconds);

/* The next bytes, left in place: at least `wanted`, unless the stream ends first. They are padded
 * like a buffer, and last until the next peek or read. */
struct span stream_peek(struct stream *stream, size_t wanted);

/* The same for at least a line or `most` bytes, so that it does not matter how a pipe cuts them. */
struct span stream_peek_line(struct stream *stream, size_t most);
void stream_skip(struct stream *stream, size_t peeked_bytes);

static inline size_t stream_peeked_length(const struct stream *stream)
{
    return stream->peeked.length - stream->peeked_used;
}

/* Adds the notes that are due once the stream has ended without a fault. */
void stream_note_end(const struct stream *stream, struct notes *notes);

/* Records a fault, with the file's name in front, unless there is one already. Returns 0. */
size_t stream_fail(struct stream *stream, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For a layer that has used up `inner`: takes on its fault, if any, and returns whether it did. */
bool stream_inherit_fault(struct stream *stream, const struct stream *inner);
