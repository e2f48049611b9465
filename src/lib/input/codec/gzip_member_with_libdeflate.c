/* Whole gzip members through libdeflate, which is faster at them than any streaming decoder. */
#include <libdeflate.h>

#include "base/memory.h"
#include "input/codec/gzip_member.h"

uint32_t gzip_crc(uint32_t crc, struct span bytes)
{
    return bytes.length > 0 ? libdeflate_crc32(crc, bytes.bytes, bytes.length) : crc;
}

static void free_decompressor(void *state)
{
    libdeflate_free_decompressor(state);
}

bool gzip_inflate_member(void **state, struct span member, uint8_t *target, size_t size)
{
    if (*state == NULL)
        *state = ledger_adopt(libdeflate_alloc_decompressor(), free_decompressor);
    size_t used = 0;
    return libdeflate_gzip_decompress_ex(*state, member.bytes, member.length, target, size, &used,
                                         NULL) == LIBDEFLATE_SUCCESS &&
           used == member.length;
}

void gzip_member_finish(void *state)
{
    ledger_drop(state, free_decompressor);
}
