/* Whole gzip members through the streaming library. */
#include <zlib.h>

#include "input/codec/codec.h"
#include "input/codec/gzip_member.h"

uint32_t gzip_crc(uint32_t crc, struct span bytes)
{
    return bytes.length > 0 ? (uint32_t)crc32_z(crc, bytes.bytes, bytes.length) : crc;
}

bool gzip_inflate_member(void **state, struct span member, uint8_t *target, size_t size)
{
    struct codec_flow flow = {.input = member, .room = size};
    flow.output = target;
    *state = codec_gzip.start(*state);
    return codec_gzip.decode(*state, &flow) == CODEC_END && flow.input.length == 0 &&
           flow.room == 0;
}

void gzip_member_finish(void *state)
{
    if (state != NULL)
        codec_gzip.finish(state);
}
