/* Deflate through zlib. */
#include <zlib.h>

#include "base/memory.h"
#include "files/compressor.h"

enum {
    LEVEL = 3,
    MEMORY_LEVEL = 8,
};

size_t deflate_block(void **state, struct span input, uint8_t *target, size_t room, uint32_t *crc)
{
    const bool fresh = *state == NULL;
    if (fresh)
        *state = memory_zeroed(1, sizeof(z_stream));
    z_stream *const stream = *state;
    if ((fresh
             ? deflateInit2(stream, LEVEL, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY)
             : deflateReset(stream)) != Z_OK)
        memory_exhausted();
    stream->next_in = (Bytef *)input.bytes;
    stream->avail_in = (uInt)input.length;
    stream->next_out = target;
    stream->avail_out = (uInt)room;
    /* Input that does not shrink is stored uncompressed, and `room` allows for that. */
    if (deflate(stream, Z_FINISH) != Z_STREAM_END)
        memory_exhausted();
    *crc = (uint32_t)crc32(0, input.bytes, (uInt)input.length);
    return room - stream->avail_out;
}

void deflate_finish(void *state)
{
    deflateEnd(state);
    memory_free(state);
}
