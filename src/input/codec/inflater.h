/* A gzip decoder that can start at any block and stop anywhere. It takes a header, a code or a
 * trailer whole or not at all, so the bytes that it gives before a fault, and the fault's place,
 * do not depend on how its input and output were cut. It leaves the checksums of data to its
 * caller. */
#pragma once

#include "base/buffer.h"
#include "simd/simd.h"

enum inflate_phase {
    PHASE_MEMBER, /* before a member's header */
    PHASE_EXTRA,
    PHASE_NAME,
    PHASE_COMMENT,
    PHASE_HEADER_CRC,
    PHASE_BLOCK, /* before a block's header */
    PHASE_STORED,
    PHASE_CODES,
    PHASE_TRAILER,
};

/* With its window and its tables, this is all that decoding needs in order to go on. */
struct inflate_place {
    uint64_t bit; /* in the compressed stream */
    enum inflate_phase phase;
    uint8_t flags; /* of the member's header */
    uint32_t header_crc;
    size_t bytes_left; /* of an extra field or a stored block */
    bool final_block;
};

/* All zeros, but for the kernels, is the start of a stream. */
struct inflater {
    const struct simd_kernels *kernels;
    struct inflate_place place;
    bool tables_are_fixed;
    struct inflate_tables tables;
};

/* The byte that each wide symbol stands for. */
struct symbol_meanings {
    uint8_t bytes[INFLATE_MARKER + INFLATE_WINDOW];
};

void symbol_meanings_set(struct symbol_meanings *meanings, const uint8_t window[INFLATE_WINDOW]);

/* What a member's trailer states. */
struct member_end {
    size_t at;       /* in the output */
    uint64_t offset; /* just past the trailer */
    uint32_t crc;
    uint32_t size;
};

/* What an inflater works on, and what it met. */
struct inflate_flow {
    struct span input; /* padded like a buffer */
    uint64_t offset;   /* of that input in the compressed stream */
    /* It stops at the first place from this bit on where a piece may start: before a member, or
     * before a dynamic block that is not final. */
    uint64_t stop_bit;

    /* A piece does not know how much of the window exists, so if the output is wide, its floor
     * sinks as far as matches reach, until a member starts. */
    struct inflate_output output;
    size_t reach;               /* how far it sank */
    struct buffer *member_ends; /* each a struct member_end */
    bool member_started;
    bool met_plain_member; /* one that is not BGZF */
    bool met_bgzf_member;
    const char *cause; /* of INFLATE_FAULT */
};

enum inflate_result {
    INFLATE_GO_ON, /* only within the inflater */
    INFLATE_AT_STOP,
    INFLATE_STARVED,
    INFLATE_FULL,
    INFLATE_NO_MEMBER, /* something else follows a member */
    INFLATE_FAULT,     /* another call from the same place gives the same fault */
};

enum inflate_result inflater_run(struct inflater *inflater, struct inflate_flow *flow);

/* Goes on from where `other` stopped. */
void inflater_take_over(struct inflater *inflater, const struct inflater *other);
