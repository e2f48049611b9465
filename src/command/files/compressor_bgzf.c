/* BGZF: gzip members of at most 64 KiB that state their own size, ending in an empty one. */
#include "base/sizes.h"
#include "files/compressor.h"

#define LARGEST_MEMBER (64 * KIB)

enum {
    /* Just under 64 KiB, so that input which does not shrink still fits in a member. */
    MEMBER_INPUT = 0xff00,
    BLOCK_SIZE = 8 * MEMBER_INPUT,
    HEADER_SIZE = 18,
    TRAILER_SIZE = 8,
};

static void put_little_endian(uint8_t *target, size_t number, size_t count)
{
    for (size_t at = 0; at < count; at++)
        target[at] = (uint8_t)(number >> 8 * at);
}

static void pack_member(void **state, struct span input, struct buffer *packed)
{
    static const uint8_t header[] = {0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, 'B', 'C', 2, 0};
    /* empty deflate data, exactly as in BGZF's end marker */
    static const uint8_t nothing[] = {3, 0};
    uint8_t *const member = buffer_reserve(packed, LARGEST_MEMBER);
    uint8_t *const body = member + HEADER_SIZE;
    uint32_t crc = 0;
    size_t length = sizeof nothing;
    memcpy(member, header, sizeof header);
    memcpy(body, nothing, sizeof nothing);
    if (input.length > 0)
        length =
            deflate_block(state, input, body, LARGEST_MEMBER - HEADER_SIZE - TRAILER_SIZE, &crc);
    put_little_endian(member + sizeof header, HEADER_SIZE + length + TRAILER_SIZE - 1, 2);
    put_little_endian(body + length, crc, 4);
    put_little_endian(body + length + 4, input.length, 4);
    packed->length += HEADER_SIZE + length + TRAILER_SIZE;
}

static void pack(struct span block, struct buffer *packed)
{
    void *state = NULL;
    size_t at = 0;
    do {
        pack_member(&state, span_slice(block, at, size_min(block.length, at + MEMBER_INPUT)),
                    packed);
        at += MEMBER_INPUT;
    } while (at < block.length);
    if (state != NULL)
        deflate_finish(state);
}

const struct compressor compressor_bgzf = {.block_size = BLOCK_SIZE, .pack = pack};
