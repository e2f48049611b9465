/* Zstandard through libzstd. */
#include <zstd.h>
#include <zstd_errors.h>

#include "base/memory.h"
#include "input/codec/codec.h"

enum {
    LARGEST_WINDOW_BITS = 31,
};

static void free_context(void *context)
{
    ZSTD_freeDCtx(context);
}

static void *start(void *state)
{
    if (state != NULL)
        return state;
    ZSTD_DCtx *const context = ledger_adopt(ZSTD_createDCtx(), free_context);
    if (ZSTD_isError(ZSTD_DCtx_setParameter(context, ZSTD_d_windowLogMax, LARGEST_WINDOW_BITS)))
        memory_exhausted();
    return context;
}

static enum codec_result decode(void *context, struct codec_flow *flow)
{
    ZSTD_inBuffer input = {flow->input.bytes, flow->input.length, 0};
    ZSTD_outBuffer output = {flow->output, flow->room, 0};
    const size_t result = ZSTD_decompressStream(context, &output, &input);
    codec_flow_leave(flow, input.size - input.pos, output.size - output.pos);
    if (!ZSTD_isError(result))
        return result == 0 ? CODEC_END : CODEC_GO_ON;
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation)
        memory_exhausted();
    flow->cause = ZSTD_getErrorCode(result) == ZSTD_error_frameParameter_windowTooLarge
                      ? CODEC_WINDOW_FAULT
                      : ZSTD_getErrorName(result);
    return CODEC_FAULT;
}

static void finish(void *context)
{
    ledger_drop(context, free_context);
}

const struct codec codec_zstd = {
    .name = "zstd", .start = start, .decode = decode, .finish = finish};
