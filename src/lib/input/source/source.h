/* Gives a file's bytes as a parser wants them: decompressed, converted from UTF-16 or UTF-32,
 * without a byte-order mark, and with LF in place of CR if CR alone ends the lines. A foreign
 * format, which cannot be read, is refused with advice. */
#pragma once

#include "base/pool.h"
#include "input/source/stream.h"
#include "simd/simd.h"

/* The resources and options for decoding and parsing. The first three affect only speed. */
struct source_options {
    struct pool *pool;
    const struct simd_kernels *kernels;
    size_t piece_size;  /* bytes for each task, chunk or batch; 0 for the usual sizes */
    bool takes_foreign; /* for -a and -I: treat a foreign format as binary text, not as a fault */
};

/* Caps the size of a buffer or batch at `piece_size`. With a small value, a test's small input
 * reaches the code for full buffers, which otherwise only large inputs do. */
static inline size_t source_bound(const struct source_options *source, size_t usual)
{
    return source->piece_size != 0 && source->piece_size < usual ? source->piece_size : usual;
}

/* "(standard input)" for the path "-", else the path. */
const char *source_name(const char *path);

/* Sets a fault that says that the input at `path` is also an output. Returns false. */
bool source_refuse_output(const char *path, struct fault *fault);

/* Stacks the layers that the stream needs, and takes it over. Returns NULL on a fault. */
struct stream *source_decode(struct stream *stream, struct source_options options,
                             struct fault *fault);

/* What ends the reading of a file that is too large, or endless. */
struct source_limits {
    size_t size; /* more bytes than this are a fault */
    /* If set, is given all the bytes so far after each read, and returns whether to go on. It
     * gives its reason for stopping to stream_fail. */
    bool (*check)(void *context, struct span bytes, struct stream *stream);
    void *context;
};

/* Appends a whole file to `bytes`. `limits` may be NULL. */
bool source_read_file(const char *path, const struct source_limits *limits, struct buffer *bytes,
                      struct notes *notes, struct fault *fault);

/* The first bytes of an index file. */
#define INDEX_MAGIC "\211DGX\r\n\032\n"

#define BAM_MAGIC "BAM\1"

/* BAM can be searched, but cannot be read as a list of patterns or IDs. */
static inline bool foreign_is_bam(struct span head)
{
    return span_starts_with(head, BAM_MAGIC);
}

/* Sets a fault that says that a BAM file cannot serve as such a list. Returns false. */
bool foreign_refuse_bam(const char *name, struct fault *fault);
