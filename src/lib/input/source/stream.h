/* Bytes that come in order, from a file or from a layer over another stream. A fault ends a
 * stream, after the bytes before it. One thread at a time may use a stream. */
#pragma once

#include <stdatomic.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "base/notes.h"

struct stream;

struct stream_kind {
    /* As stream_read: waits for the first byte only, and returns 0 at the end. It may call
     * stream_fail, even in a call that returns bytes. */
    size_t (*read)(struct stream *stream, uint8_t *target, size_t capacity);
    /* As stream_lend; may be NULL. */
    bool (*lend)(struct stream *stream, struct buffer *bytes, size_t *first);
    /* As stream_is_busy. If NULL, the inner stream is asked; without one, the answer is no. */
    bool (*busy)(struct stream *stream);
    /* As stream_ready. If NULL, the inner stream is asked; without one, the answer is yes. */
    bool (*ready)(struct stream *stream, int milliseconds);
    void (*release)(struct stream *stream); /* may be NULL; the inner stream is closed after it */
};

/* The file under all the layers. */
struct stream_origin {
    const char *name;
    bool regular; /* a regular file, so a read never waits for long */
    /* A pipe whose writer may be waiting, for results or for another file to be read. Guesses then
     * make do with what it has sent. */
    bool hurried;
    uint64_t size; /* 0 if unknown */
    bool compressed;
    /* May be NULL; once it is set, waiting for a pipe ends in a fault. */
    const atomic_bool *cancelled;
    _Atomic uint64_t done;        /* bytes read so far, for progress */
    atomic_bool lacks_end_marker; /* the file is BGZF, and is complete but for its end marker */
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

/* Allocates a kind's state: `size` zeroed bytes that start with a struct stream. The new stream
 * takes over `inner`, which may be NULL. */
void *stream_create(const struct stream_kind *kind, struct stream *inner, size_t size);

/* A stream over bytes in memory, which must outlive it. */
struct stream *stream_of_span(struct span bytes, const char *name);
void stream_close(struct stream *stream);

/* Reads up to `capacity` bytes, and waits for the first one only. Returns 0 at the end; the caller
 * must then check `failed`. */
size_t stream_read(struct stream *stream, uint8_t *target, size_t capacity);

/* For a layer: reads from its inner stream and, when that ends, inherits any fault. */
size_t stream_pass_on(struct stream *stream, uint8_t *target, size_t capacity);

/* Reads without copying: swaps `bytes` for a buffer that holds the stream's next bytes, from offset
 * `*first` to its end. Returns false if the stream cannot do that now; use stream_read then. */
bool stream_lend(struct stream *stream, struct buffer *bytes, size_t *first);

/* Submits any tasks that the stream can start, and returns whether a read would wait for a task. */
bool stream_is_busy(struct stream *stream);

/* Whether a read would return within the time given, not counting any wait for tasks. */
bool stream_ready(struct stream *stream, int milliseconds);

/* As stream_ready, but bytes that have already been peeked do not count. */
bool stream_more_comes(struct stream *stream, int milliseconds);

/* Returns the next bytes without consuming them: at least `wanted`, unless the stream ends first.
 * They are padded like a buffer, and stay valid until the next peek or read. */
struct span stream_peek(struct stream *stream, size_t wanted);

/* As stream_peek, for at least one whole line or `most` bytes. What the caller learns from the
 * first line then does not depend on how a pipe delivers it. */
struct span stream_peek_line(struct stream *stream, size_t most);

/* Peeks at the first `size` bytes, to make a guess from them. A hurried pipe may give only its
 * first line. */
struct span stream_peek_head(struct stream *stream, size_t size);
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

/* For a layer that has read `inner` to its end: copies any fault of `inner` to the layer, and
 * returns whether there was one. */
bool stream_inherit_fault(struct stream *stream, const struct stream *inner);
