/* gzip through ISA-L. */
#include <isa-l/igzip_lib.h>
#include <stdbool.h>

#include "base/memory.h"
#include "input/codec/codec.h"
#include "input/codec/gzip_member.h"

struct inflater {
    struct inflate_state state;
    /* isal_inflate forgets a header's flags between calls, so the header is read separately. */
    struct isal_gzip_header header;
    bool in_body;
    uint64_t offset; /* of the next input byte, from the start of the member */
};

static void *start(void *memory)
{
    struct inflater *inflater = memory != NULL ? memory : memory_allocate(1, sizeof *inflater);
    isal_inflate_init(&inflater->state);
    inflater->state.crc_flag = ISAL_GZIP_NO_HDR_VER;
    inflater->header = (struct isal_gzip_header){0};
    inflater->in_body = false;
    inflater->offset = 0;
    return inflater;
}

/* ISA-L itself ignores these flags. */
static bool has_reserved_flags(const struct inflater *inflater, struct span input)
{
    return inflater->offset <= GZIP_FLAGS_OFFSET &&
           inflater->offset + input.length > GZIP_FLAGS_OFFSET &&
           (input.bytes[GZIP_FLAGS_OFFSET - inflater->offset] & GZIP_RESERVED_FLAGS) != 0;
}

static enum codec_result decode(void *memory, struct codec_flow *flow)
{
    struct inflater *const inflater = memory;
    struct inflate_state *const state = &inflater->state;
    if (has_reserved_flags(inflater, flow->input)) {
        flow->cause = GZIP_FLAGS_FAULT;
        return CODEC_FAULT;
    }
    state->next_in = (uint8_t *)flow->input.bytes;
    state->avail_in = (uint32_t)flow->input.length;
    state->next_out = flow->output;
    state->avail_out = (uint32_t)flow->room;
    int result =
        inflater->in_body ? ISAL_DECOMP_OK : isal_read_gzip_header(state, &inflater->header);
    inflater->in_body = result == ISAL_DECOMP_OK;
    if (inflater->in_body)
        result = isal_inflate(state);
    /* On some corrupt data, ISA-L's count of the input that is left wraps round. */
    const bool overran = state->avail_in > flow->input.length;
    inflater->offset += flow->input.length - state->avail_in;
    codec_flow_leave(flow, overran ? 0 : state->avail_in, state->avail_out);
    if (result < 0 || overran) {
        flow->cause = result == ISAL_INCORRECT_CHECKSUM ? "wrong checksum" : "invalid data";
        return CODEC_FAULT;
    }
    return state->block_state == ISAL_BLOCK_FINISH ? CODEC_END : CODEC_GO_ON;
}

const struct codec codec_gzip = {
    .name = "gzip", .start = start, .decode = decode, .finish = memory_free};
