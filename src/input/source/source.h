/* A file's bytes, decompressed, out of UTF-16, without a byte-order mark, and with LF for CR where
 * CR alone ends the lines. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "input/source/options.h"
#include "input/source/stream.h"

/* "(standard input)" for the path "-", else the path. */
const char *source_name(const char *path);

/* Says that the path is also an output. Returns false. */
bool source_refuse_output(const char *path, struct fault *fault);

/* Takes the stream over. Returns NULL on a fault. */
struct stream *source_decode(struct stream *stream, struct source_options options,
                             struct fault *fault);

/* Appends a whole file to `bytes`; more than `limit` bytes is a fault. */
bool source_read_file(const char *path, size_t limit, struct buffer *bytes, struct notes *notes,
                      struct fault *fault);
