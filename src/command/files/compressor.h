/* Compresses output in independent blocks, so that threads can share the work and the bytes are the
 * same for any number of threads. */
#pragma once

#include "base/buffer.h"
#include "base/fault.h"
#include "base/pool.h"

struct compressor {
    const char *missing; /* a library that this build lacks; if set, the other fields are not */
    size_t block_size;

    /* Appends the compressed block to `packed`. An empty block gives the bytes that end the
     * file. */
    void (*pack)(struct span block, struct buffer *packed);
};

extern const struct compressor compressor_bgzf;
extern const struct compressor compressor_zstd;

/* Sets `*compressor` by the path's extension, or to NULL for plain output. Fails if this build
 * cannot write that kind of compression. */
bool compressor_for(const char *path, const struct compressor **compressor, struct fault *fault);

/* Blocks for any number of files, which the pool's threads compress, and which are written in the
 * order that they came. One thread at a time may use it. */
struct compression_queue {
    struct pool *pool; /* may be NULL */
    size_t blocks_per_thread;
    bool (*write)(void *owner, size_t file, struct span bytes, struct fault *fault);
    void *owner;
    struct task_queue *blocks; /* NULL at first. To drop what is unwritten, give it to queue_free */
};

/* Takes the bytes of `plain`, and leaves an empty buffer in its place. */
bool compression_submit(struct compression_queue *queue, const struct compressor *compressor,
                        size_t file, struct buffer *plain, struct fault *fault);

/* Writes at once, to a file that is not compressed. */
bool compression_bypass(const struct compression_queue *queue, size_t file, struct span bytes,
                        struct fault *fault);

/* Writes the blocks that are left, and frees them. */
bool compression_finish(struct compression_queue *queue, struct fault *fault);

/* Compresses at most 64 KiB as raw deflate. `room` must suffice even if the input does not shrink.
 * `*state` starts as NULL, is reused between calls, and is freed by deflate_finish. Returns the
 * compressed length, and sets `*crc` to the CRC-32 of the input. */
size_t deflate_block(void **state, struct span input, uint8_t *target, size_t room, uint32_t *crc);
void deflate_finish(void *state);
