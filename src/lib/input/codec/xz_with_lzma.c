/* xz through liblzma. */
#include <lzma.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "input/codec/codec.h"

/* Enough for a window of 2 GiB and the decoder's own tables. */
#define MOST_MEMORY ((uint64_t)(2048 + 16) * MIB)

static void end_stream(void *state)
{
    lzma_end(state);
}

static void *start(void *memory)
{
    lzma_stream *state =
        memory != NULL ? memory : ledger_adopt(memory_zeroed(1, sizeof *state), end_stream);
    if (lzma_stream_decoder(state, MOST_MEMORY, 0) != LZMA_OK)
        memory_exhausted();
    return state;
}

static enum codec_result decode(void *memory, struct codec_flow *flow)
{
    lzma_stream *const state = memory;
    state->next_in = flow->input.bytes;
    state->avail_in = flow->input.length;
    state->next_out = flow->output;
    state->avail_out = flow->room;
    const lzma_ret result = lzma_code(state, LZMA_RUN);
    codec_flow_leave(flow, state->avail_in, state->avail_out);
    if (result == LZMA_MEM_ERROR)
        memory_exhausted();
    if (result == LZMA_OK || result == LZMA_BUF_ERROR)
        return CODEC_GO_ON;
    flow->cause = result == LZMA_MEMLIMIT_ERROR ? CODEC_WINDOW_FAULT : "invalid data";
    return result == LZMA_STREAM_END ? CODEC_END : CODEC_FAULT;
}

static void finish(void *state)
{
    ledger_drop(state, end_stream);
    memory_free(state);
}

const struct codec codec_xz = {.name = "xz", .start = start, .decode = decode, .finish = finish};
