/* bzip2 through libbz2. */
#include <bzlib.h>

#include "base/memory.h"
#include "input/codec/codec.h"

static void end_stream(void *state)
{
    BZ2_bzDecompressEnd(state);
}

static void finish(void *state)
{
    ledger_drop(state, end_stream);
    memory_free(state);
}

static void *start(void *earlier)
{
    if (earlier != NULL)
        finish(earlier);
    bz_stream *const state = memory_zeroed(1, sizeof *state);
    if (BZ2_bzDecompressInit(state, 0, 0) != BZ_OK)
        memory_exhausted();
    return ledger_adopt(state, end_stream);
}

static enum codec_result decode(void *memory, struct codec_flow *flow)
{
    bz_stream *const state = memory;
    state->next_in = (char *)flow->input.bytes;
    state->avail_in = (unsigned)flow->input.length;
    state->next_out = (char *)flow->output;
    state->avail_out = (unsigned)flow->room;
    const int result = BZ2_bzDecompress(state);
    codec_flow_leave(flow, state->avail_in, state->avail_out);
    if (result == BZ_MEM_ERROR)
        memory_exhausted();
    if (result == BZ_OK)
        return CODEC_GO_ON;
    flow->cause = "invalid data";
    return result == BZ_STREAM_END ? CODEC_END : CODEC_FAULT;
}

const struct codec codec_bzip2 = {
    .name = "bzip2", .start = start, .decode = decode, .finish = finish};
