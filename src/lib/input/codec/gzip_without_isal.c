/* gzip through zlib. */
#include <zlib.h>

#include "base/memory.h"
#include "input/codec/codec.h"

enum {
    WITH_GZIP_WRAPPER = 16,
};

static void end_stream(void *state)
{
    inflateEnd(state);
}

static void *start(void *memory)
{
    z_stream *state = memory != NULL ? memory : memory_zeroed(1, sizeof *state);
    if ((memory != NULL ? inflateReset(state)
                        : inflateInit2(state, MAX_WBITS + WITH_GZIP_WRAPPER)) != Z_OK)
        memory_exhausted();
    return memory != NULL ? state : ledger_adopt(state, end_stream);
}

static enum codec_result decode(void *memory, struct codec_flow *flow)
{
    z_stream *const state = memory;
    state->next_in = (Bytef *)flow->input.bytes;
    state->avail_in = (uInt)flow->input.length;
    state->next_out = flow->output;
    state->avail_out = (uInt)flow->room;
    const int result = inflate(state, Z_NO_FLUSH);
    codec_flow_leave(flow, state->avail_in, state->avail_out);
    if (result == Z_MEM_ERROR)
        memory_exhausted();
    if (result == Z_OK || result == Z_BUF_ERROR)
        return CODEC_GO_ON;
    flow->cause = state->msg != NULL ? state->msg : "invalid data";
    return result == Z_STREAM_END ? CODEC_END : CODEC_FAULT;
}

static void finish(void *state)
{
    ledger_drop(state, end_stream);
    memory_free(state);
}

const struct codec codec_gzip = {
    .name = "gzip", .start = start, .decode = decode, .finish = finish};
