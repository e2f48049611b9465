/* Compresses output in independent blocks, so that threads can share the work and the bytes are the
 * same for any number of threads. */
#pragma once

#include "base/buffer.h"
#include "base/fault.h"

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

/* Compresses at most 64 KiB as raw deflate. `room` must suffice even if the input does not shrink.
 * `*state` starts as NULL, is reused between calls, and is freed by deflate_finish. Returns the
 * compressed length, and sets `*crc` to the CRC-32 of the input. */
size_t deflate_block(void **state, struct span input, uint8_t *target, size_t room, uint32_t *crc);
void deflate_finish(void *state);
