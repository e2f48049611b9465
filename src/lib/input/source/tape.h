/* A tape keeps a stretch of a stream available, so that several threads can each read their own
 * part of it. The stretch is a list of extents in memory. A regular file is not copied into memory:
 * each thread reads its part from the file. */
#pragma once

#include "input/source/stream.h"

struct extent;

/* A tape is also a stream, which reads on from `position`. It belongs to one thread at a time;
 * other threads may call only tape_copy. */
struct tape {
    struct stream stream;
    uint64_t position;
    uint64_t end;  /* the offset just past the last byte that has been taken in */
    bool complete; /* the inner stream has nothing after `end` */
    /* Set by the owner. Bytes before `position` may be freed, unless they lie in this range. */
    uint64_t pinned;
    uint64_t pinned_to;
    struct extent *first;
    struct extent *last;
    struct extent *spare;
};

/* A range of a tape. It lasts while the tape's pinned range covers it. */
struct tape_view {
    const struct extent *first;
    uint64_t from;
    uint64_t to;
};

/* Takes over `inner`, whose next byte gets the tape offset `offset`. */
struct tape *tape_open(struct stream *inner, uint64_t offset);

/* Takes in bytes until the tape reaches `end`, and returns whether it does. It never waits for a
 * task. It waits for a pipe only if `patient`, and then for a few milliseconds at most. */
bool tape_fill(struct tape *tape, uint64_t end, bool patient);

/* Takes in more bytes, waiting as long as needed. Returns false if the stream has ended. */
bool tape_extend(struct tape *tape);

/* As stream_read, except that the tape can still be moved back and read after returning 0. */
size_t tape_read(struct tape *tape, uint8_t *target, size_t capacity);

/* Moves `position` to an offset that the tape still holds. */
void tape_seek(struct tape *tape, uint64_t offset);

/* A view of [from, to), cut short at the tape's end. The tape must hold `from`, and from < to. */
struct tape_view tape_view(const struct tape *tape, uint64_t from, uint64_t to);

/* Appends [from, to) of a view to `target`. Returns false if the file fails to give those bytes;
 * tape_read at that place then records the reason. */
bool tape_copy(struct tape_view view, uint64_t from, uint64_t to, struct buffer *target);
