/* Bytes that a crew has read ahead, waiting to be handed on. */
#pragma once

#include "base/crew.h"
#include "input/source/stream.h"

/* The first member of the crew's tasks. */
struct block {
    struct buffer bytes;
    size_t used;
    bool last;
    bool failed;
    struct fault fault;
};

/* Replaces the block's bytes with the stream's next `size`. */
void block_fill(struct block *block, struct stream *from, size_t size);

/* Hands on bytes of the crew's oldest block, and releases it once it is used up. Its fault then
 * becomes that of `stream`. */
size_t block_read(struct crew *crew, struct stream *stream, uint8_t *target, size_t capacity);
