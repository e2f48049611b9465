/* Deflate through ISA-L. */
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdlib.h>

#include "base/memory.h"
#include "output/compressor.h"

struct deflater {
    struct isal_zstream stream;
    uint8_t level_buffer[ISAL_DEF_LVL2_DEFAULT];
};

size_t deflate_block(void **state, struct span input, uint8_t *target, size_t room, uint32_t *crc)
{
    if (*state == NULL)
        *state = memory_zeroed(1, sizeof(struct deflater));
    struct deflater *const deflater = *state;
    struct isal_zstream *const stream = &deflater->stream;
    isal_deflate_stateless_init(stream);
    stream->level = 2;
    stream->level_buf = deflater->level_buffer;
    stream->level_buf_size = sizeof deflater->level_buffer;
    stream->end_of_stream = 1;
    stream->next_in = (uint8_t *)input.bytes;
    stream->avail_in = (uint32_t)input.length;
    stream->next_out = target;
    stream->avail_out = (uint32_t)room;
    /* It stores what it cannot shrink, and there is room for that. */
    if (isal_deflate_stateless(stream) != COMP_OK)
        memory_exhausted();
    *crc = crc32_gzip_refl(0, input.bytes, input.length);
    return room - stream->avail_out;
}

void deflate_finish(void *state)
{
    free(state);
}
