/* A gzip decoder that can start at any block and stop anywhere. It records the checksums that
 * trailers state, and leaves it to the caller to compare them with the data. See inflater.c. */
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

/* A position in the stream. With the window and the current block's tables, this is all that
 * decoding needs in order to go on. */
struct inflate_place {
    uint64_t bit; /* in the compressed stream */
    enum inflate_phase phase;
    uint8_t flags; /* of the member's header */
    uint32_t header_crc;
    size_t bytes_left; /* of an extra field or a stored block */
    bool final_block;
};

/* To start at the beginning of a stream, zero it and set `kernels`. */
struct inflater {
    const struct simd_kernels *kernels;
    struct inflate_place place;
    bool tables_are_fixed;
    struct inflate_tables tables;
};

/* Maps each 16-bit symbol to its byte: a literal to itself, and a marker to a byte of the
 * window. */
struct symbol_meanings {
    uint8_t bytes[INFLATE_MARKER + INFLATE_WINDOW];
};

void symbol_meanings_set(struct symbol_meanings *meanings, const uint8_t window[INFLATE_WINDOW]);

/* What a member's trailer states. */
struct member_end {
    size_t at;       /* where the member ends in the output */
    uint64_t offset; /* the offset in the compressed stream just past the trailer */
    uint32_t crc;
    uint32_t size;
};

/* The input and output of inflater_run, and its report on the members that it met. */
struct inflate_flow {
    struct span input; /* padded like a buffer */
    uint64_t offset;   /* of that input in the compressed stream */
    /* Decoding stops at the first place from this bit on where a piece could start: before a
     * member, or before a dynamic block that is not final. */
    uint64_t stop_bit;

    /* A piece does not know how much of the window exists. So if the output is wide and no member
     * has started in it, a match may reach below the floor, and lowers the floor as it does. */
    struct inflate_output output;
    size_t reach; /* how far the floor was lowered: the bytes of window that were needed */
    struct buffer *member_ends; /* each a struct member_end */
    bool member_started;
    bool met_plain_member; /* one that is not BGZF */
    bool met_bgzf_member;
    const char *cause; /* what is wrong, after INFLATE_FAULT */
};

enum inflate_result {
    INFLATE_GO_ON, /* used inside the inflater; inflater_run never returns it */
    INFLATE_AT_STOP,
    INFLATE_STARVED,
    INFLATE_FULL,
    INFLATE_NO_MEMBER, /* something else follows a member */
    INFLATE_FAULT,     /* another call from the same place gives the same fault */
};

enum inflate_result inflater_run(struct inflater *inflater, struct inflate_flow *flow);
