/* Compresses output in blocks that stand alone, so that threads can share the work and the bytes
 * are the same for any number of them. */
#pragma once

#include "base/buffer.h"
#include "base/message.h"

struct compressor {
    const char *missing; /* the library that this build lacks, if the rest is empty */
    size_t block_size;

    /* Appends to `packed`. An empty block gives what must end the file. */
    void (*pack)(struct span block, struct buffer *packed);
};

extern const struct compressor compressor_bgzf;
extern const struct compressor compressor_zstd;

/* Sets the one that the name's ending asks for, or NULL. Fails if it cannot be had. */
bool compressor_for(const char *path, const struct compressor **compressor, struct fault *fault);

/* Raw deflate of at most 64 KiB, into room that suffices even for noise. `*state` starts as NULL.
 * Returns the length, and sets the CRC-32 of the input. */
size_t deflate_block(void **state, struct span input, uint8_t *target, size_t room, uint32_t *crc);
void deflate_finish(void *state);
