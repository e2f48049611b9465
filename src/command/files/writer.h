/* Gathers output into large writes to a sink. A writer without a sink holds a draft: it keeps all
 * that it is given, and beyond WRITER_LARGEST_DRAFT it fails without setting a fault. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "console/console.h"
#include "files/content.h"
#include "files/sink.h"

enum {
    WRITER_BLOCK = 64 * 1024,
    WRITER_LARGEST_DRAFT = 8 * 1024 * 1024,
};

/* Callers append to `pending`, and flush once the writer is full. */
struct writer {
    struct sink *sink;
    struct buffer pending;
    struct console *bar; /* a progress bar to hide before each write, or NULL */
    struct content_check content;
    bool as_grep; /* lines of text are written, whose own escape codes a terminal should get */
};

static inline bool writer_is_full(const struct writer *writer)
{
    return writer->pending.length >= WRITER_BLOCK;
}

bool writer_flush(struct writer *writer, struct fault *fault);

/* Appends, and flushes if full. A long span goes straight to the sink, without being copied. */
bool writer_put(struct writer *writer, struct span bytes, struct fault *fault);

/* These two are for a run with one output. The first opens a sink, as sink_open does with
 * `compress`, and has the console's bar give way to it. The second flushes, and commits the sink.
 */
bool writer_open(struct writer *writer, const char *path, struct pool *pool,
                 struct console *console, struct fault *fault);
bool writer_commit(struct writer *writer, struct fault *fault);

void writer_close(struct writer *writer);
