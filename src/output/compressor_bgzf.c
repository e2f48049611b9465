/* BGZF: gzip members of at most 64 KiB that state their own size, ending in an empty one. */
#include "base/sizes.h"
#include "output/compressor.h"

#define LARGEST_BLOCK (64 * KIB)

enum {
    BLOCK_INPUT = 0xff00,
    BATCH_SIZE = 8 * BLOCK_INPUT,
    HEADER_SIZE = 18,
    TRAILER_SIZE = 8,
};

static void put_little_endian(uint8_t *target, size_t number, size_t count)
{
    for (size_t at = 0; at < count; at++)
        target[at] = (uint8_t)(number >> 8 * at);
}

static void pack_block(void **state, struct span input, struct buffer *packed)
{
    static const uint8_t header[] = {0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, 'B', 'C', 2, 0};
    static const uint8_t nothing[] = {3, 0}; /* readers know the end marker by these very bytes */
    uint8_t *const block = buffer_reserve(packed, LARGEST_BLOCK);
    uint8_t *const body = block + HEADER_SIZE;
    uint32_t crc = 0;
    size_t length = sizeof nothing;
    memcpy(block, header, sizeof header);
    memcpy(body, nothing, sizeof nothing);
    if (input.length > 0)
        length =
            deflate_block(state, input, body, LARGEST_BLOCK - HEADER_SIZE - TRAILER_SIZE, &crc);
    put_little_endian(block + sizeof header, HEADER_SIZE + length + TRAILER_SIZE - 1, 2);
    put_little_endian(body + length, crc, 4);
    put_little_endian(body + length + 4, input.length, 4);
    packed->length += HEADER_SIZE + length + TRAILER_SIZE;
}

static void pack(struct span batch, struct buffer *packed)
{
    void *state = NULL;
    size_t at = 0;
    do {
        pack_block(&state, span_slice(batch, at, size_min(batch.length, at + BLOCK_INPUT)), packed);
        at += BLOCK_INPUT;
    } while (at < batch.length);
    if (state != NULL)
        deflate_finish(state);
}

const struct compressor compressor_bgzf = {.batch_size = BATCH_SIZE, .pack = pack};
