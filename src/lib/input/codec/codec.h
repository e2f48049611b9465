/* The interface of a decompressor. A codec decodes one compressed stream and stops at its end; the
 * caller deals with whatever follows. */
#pragma once

#include "base/span.h"

#define CODEC_WINDOW_FAULT "it needs a decompression window over the limit of 2 GiB"

/* The arguments of one decoding call, which advances `input` and `output` past what it used. The
 * input's length and `room` must each be under 4 GiB. */
struct codec_flow {
    struct span input;
    uint8_t *output;
    size_t room;
    const char *cause; /* what is wrong, after CODEC_FAULT */
};

enum codec_result {
    CODEC_GO_ON,
    CODEC_END,
    CODEC_FAULT,
};

struct codec {
    const char *name;
    /* If this build lacks the codec's library, its name; the functions below are then NULL. */
    const char *missing;

    /* Takes NULL or the state of an earlier stream, and returns the state for a new one. */
    void *(*start)(void *state);
    enum codec_result (*decode)(void *state, struct codec_flow *flow);
    void (*finish)(void *state);
};

extern const struct codec codec_gzip;
extern const struct codec codec_zstd;
extern const struct codec codec_xz;
extern const struct codec codec_bzip2;

/* Advances the flow, given how much input and room a library call left unused. */
static inline void codec_flow_leave(struct codec_flow *flow, size_t input_left, size_t room_left)
{
    flow->input = span_slice(flow->input, flow->input.length - input_left, flow->input.length);
    flow->output += flow->room - room_left;
    flow->room = room_left;
}
