/* Zstandard: a frame per block, each with its checksum. */
#include <zstd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "files/compressor.h"

static void pack(struct span block, struct buffer *packed)
{
    ZSTD_CCtx *const context = ZSTD_createCCtx();
    const size_t room = ZSTD_compressBound(block.length);
    if (context == NULL || ZSTD_isError(ZSTD_CCtx_setParameter(context, ZSTD_c_checksumFlag, 1)))
        memory_exhausted();
    const size_t length =
        ZSTD_compress2(context, buffer_reserve(packed, room), room, block.bytes, block.length);
    if (ZSTD_isError(length))
        memory_exhausted();
    packed->length += length;
    ZSTD_freeCCtx(context);
}

const struct compressor compressor_zstd = {.block_size = 2 * MIB, .pack = pack};
