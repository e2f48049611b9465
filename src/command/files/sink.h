/* Where output goes: standard output, or a file that appears whole or not at all, however the run
 * ends. Devices and FIFOs are written directly. One thread at a time may use a sink. */
#pragma once

#include <stdbool.h>

#include "base/fault.h"
#include "base/pool.h"
#include "base/span.h"
#include "files/commit.h"

struct sink;

/* NULL or "-" is standard output. With `compress`, a name that ends in .gz gets BGZF and one that
 * ends in .zst gets zstd, in tasks of the pool, which may be NULL. Returns NULL on a fault. */
struct sink *sink_open(const char *path, bool compress, struct pool *pool, struct fault *fault);

/* Makes the sink compress as BGZF, whatever its name. Call it before anything is written. */
void sink_start_bgzf(struct sink *sink);

/* Only compressed output is buffered, so callers should write large blocks. */
bool sink_write(struct sink *sink, struct span bytes, struct fault *fault);

const char *sink_name(const struct sink *sink);
bool sink_is_terminal(const struct sink *sink);

/* Whether both write directly to one pipe, device or file, as when both are standard output. */
bool sink_runs_into(const struct sink *sink, const struct sink *other);

/* Whether `path` ("-" for standard input) is the regular file that the sink writes or replaces. */
bool sink_is_file(const struct sink *sink, const char *path);

/* Writes all that is left, but does not put the file in place: with several outputs, all are
 * finished before any is committed. */
bool sink_finish(struct sink *sink, struct fault *fault);

/* The first adds the file to a commit of several. The second finishes it and commits it alone. */
void sink_join_commit(struct sink *sink, struct commit *commit);
bool sink_commit(struct sink *sink, struct fault *fault);

/* Call this after an error, to tell the user that the file is not written. Prints nothing for an
 * output that is committed, or written directly. */
void sink_tell_of_discard(const struct sink *sink);

/* Discards the file unless it was committed. */
void sink_close(struct sink *sink);
