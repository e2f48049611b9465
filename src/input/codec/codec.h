/* The interface of a decompressor. It decodes one stream; what follows that is the caller's. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/span.h"

#define CODEC_WINDOW_FAULT "it needs a decompression window over the limit of 2 GiB"

/* Decoding moves `input` and `output` on. Both are under 4 GiB. */
struct codec_flow {
    struct span input;
    uint8_t *output;
    size_t room;
    const char *cause; /* of CODEC_FAULT */
};

enum codec_result {
    CODEC_GO_ON,
    CODEC_END,
    CODEC_FAULT,
};

struct codec {
    const char *name;
    const char *missing; /* the library that this build lacks, if the rest is NULL */

    /* Takes NULL or the state of an earlier stream, and returns the state for a new one. */
    void *(*start)(void *state);
    enum codec_result (*decode)(void *state, struct codec_flow *flow);
    void (*finish)(void *state);
};

extern const struct codec codec_gzip;
extern const struct codec codec_zstd;
extern const struct codec codec_xz;
extern const struct codec codec_bzip2;

static inline void codec_flow_leave(struct codec_flow *flow, size_t input_left, size_t room_left)
{
    flow->input = span_slice(flow->input, flow->input.length - input_left, flow->input.length);
    flow->output += flow->room - room_left;
    flow->room = room_left;
}
