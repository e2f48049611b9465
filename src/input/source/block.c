#include "input/source/block.h"

#include "base/sizes.h"

void block_fill(struct block *block, struct stream *from, size_t size)
{
    struct buffer *const bytes = &block->bytes;
    bytes->length = 0;
    block->used = 0;
    block->last = false;
    for (buffer_reserve(bytes, size); bytes->length < size && !block->last;) {
        const size_t length = stream_read(from, bytes->bytes + bytes->length, size - bytes->length);
        bytes->length += length;
        block->last = length == 0;
    }
    block->failed = block->last && from->failed;
    if (block->failed)
        block->fault = from->fault;
}

size_t block_read(struct crew *crew, struct stream *stream, uint8_t *target, size_t capacity)
{
    struct block *const block = crew_oldest(crew);
    const size_t length = size_min(capacity, block->bytes.length - block->used);
    memcpy(target, block->bytes.bytes + block->used, length);
    block->used += length;
    if (block->used < block->bytes.length)
        return length;
    if (block->failed) {
        stream->fault = block->fault;
        stream->failed = true;
    }
    crew_release(crew);
    return length;
}
