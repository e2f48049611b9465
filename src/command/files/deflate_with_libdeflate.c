/* Deflate through libdeflate. ISA-L is not used for this because its fast levels hash a memory
 * address, so its output differs from run to run. */
#include <libdeflate.h>

#include "base/memory.h"
#include "files/compressor.h"

enum {
    LEVEL = 1,
};

size_t deflate_block(void **state, struct span input, uint8_t *target, size_t room, uint32_t *crc)
{
    if (*state == NULL && (*state = libdeflate_alloc_compressor(LEVEL)) == NULL)
        memory_exhausted();
    /* Input that does not shrink is stored uncompressed, and `room` allows for that. */
    const size_t length =
        libdeflate_deflate_compress(*state, input.bytes, input.length, target, room);
    if (length == 0)
        memory_exhausted();
    *crc = libdeflate_crc32(0, input.bytes, input.length);
    return length;
}

void deflate_finish(void *state)
{
    libdeflate_free_compressor(state);
}
