/* A file, pipe or device as a stream. Files are read and not mapped, because a mapped file that is
 * truncated meanwhile crashes the process. */
#pragma once

#include "input/source/stream.h"

/* `name` must outlive the stream. Returns NULL on a fault. */
struct stream *file_open(const char *path, const char *name, struct fault *fault);

/* As file_open, for a descriptor that the caller keeps and closes. Reading starts at its current
 * position. */
struct stream *file_borrow(int descriptor, const char *name, struct fault *fault);

/* Sets the fault of a file that could not be opened, with its errno. Always returns false. */
bool file_fail_to_open(const char *name, int error, struct fault *fault);

/* Whether the stream is a regular file of known size, with no layer on top. The functions below are
 * only for such streams. Their offsets count from the position at which the stream was opened. */
bool file_can_seek(const struct stream *stream);

/* The offset of the byte that stream_read would give next; peeking does not move it. */
uint64_t file_offset(const struct stream *stream);
void file_seek(struct stream *stream, uint64_t offset);

/* Reads at an offset without moving the stream, and may be called from any thread. It returns less
 * than `length` only at an error or the file's end; reading the stream from there tells which. */
size_t file_read_at(const struct stream *stream, uint64_t offset, uint8_t *target, size_t length);
