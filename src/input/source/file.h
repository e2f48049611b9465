/* A file, pipe or device as a stream. It is read, not mapped: a mapped file that is cut is a crash.
 */
#pragma once

#include "input/source/stream.h"

/* `name` must outlive the stream. Returns NULL on a fault. */
struct stream *file_open(const char *path, const char *name, struct fault *fault);

/* The same for a descriptor that stays the caller's. It is read from where it stands. */
struct stream *file_borrow(int descriptor, const char *name, struct fault *fault);

/* Whether the stream is a regular file of known size, with no layer on top. The rest is only for
 * such a stream, and offsets count from where it was opened. */
bool file_can_seek(const struct stream *stream);

/* The offset of the next byte to be read, be it peeked or not. */
uint64_t file_offset(const struct stream *stream);
void file_seek(struct stream *stream, uint64_t offset);

/* Leaves the stream as it is, and may be called from any thread. It gives less than `length` only
 * at a fault or the file's end; reading the stream from there tells which. */
size_t file_read_at(const struct stream *stream, uint64_t offset, uint8_t *target, size_t length);
