/* A file's bytes, decompressed, out of UTF-16, without a byte-order mark, and with LF for CR where
 * CR alone ends the lines. One thread at a time may use a source. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "base/message.h"

struct source;

/* "(standard input)" for the path "-", else the path. */
const char *source_name(const char *path);

/* With `threads` above 1, decompression runs beside the caller. `path` must outlive the source. */
struct source *source_open(const char *path, unsigned threads, struct fault *fault);

/* Reads up to `capacity` bytes, and waits only for the first. `*length` is 0 at the end. The bytes
 * before a fault are delivered first. */
bool source_read(struct source *source, uint8_t *target, size_t capacity, size_t *length,
                 struct fault *fault);

void source_close(struct source *source);

/* Appends a whole file to `bytes`; more than `limit` bytes is a fault. */
bool source_read_file(const char *path, size_t limit, struct buffer *bytes, struct fault *fault);
