/* Holds a stretch of a stream, so that several threads can each read their own part of it. A
 * regular file is not copied: the threads read it themselves. */
#pragma once

#include "input/source/stream.h"

struct extent;

/* As a stream it reads on from `position`. Only tape_copy may be called by other threads. */
struct tape {
    struct stream stream;
    uint64_t position;
    uint64_t end;    /* of what has been taken in */
    bool complete;   /* there is nothing after that */
    uint64_t pinned; /* for the owner to set: what lies before this and `position` is let go */
    struct extent *first;
    struct extent *last;
    struct extent *spare;
};

/* A range of a tape. It lasts while the tape is pinned at or before `from`. */
struct tape_view {
    const struct extent *first;
    uint64_t from;
    uint64_t to;
};

/* Takes the stream over. Its next byte gets the offset given. */
struct tape *tape_open(struct stream *inner, uint64_t offset);

/* Takes in more, up to `end`, and returns whether it holds that much. It never waits for a task,
 * and for a pipe only if `patient`, and then for a few milliseconds. */
bool tape_fill(struct tape *tape, uint64_t end, bool patient);

/* Waits for more, and returns false if the tape is complete. */
bool tape_extend(struct tape *tape);

/* As stream_read, but the end is not final: the tape can be moved back after it. */
size_t tape_read(struct tape *tape, uint8_t *target, size_t capacity);

/* Moves to an offset that is held. */
void tape_seek(struct tape *tape, uint64_t offset);

/* `from` is held, and below `to`, which is cut to the tape's end. */
struct tape_view tape_view(const struct tape *tape, uint64_t from, uint64_t to);

/* Appends part of a view. If a file fails to give it, reading the tape there tells why. */
bool tape_copy(struct tape_view view, uint64_t from, uint64_t to, struct buffer *target);
