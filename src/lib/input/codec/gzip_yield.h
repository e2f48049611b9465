/* A yield is the output of one piece, or of one turn of the chain's own inflater. Its task replaces
 * markers with the window's bytes and computes CRCs. gzip_yield_check then combines the CRCs in
 * order and compares them with the members' trailers. */
#pragma once

#include "base/pool.h"
#include "input/codec/inflater.h"

struct gzip_yield {
    const struct simd_kernels *kernels;
    size_t symbol_count; /* symbols after the window of markers; 0 if `bytes` is already filled */
    struct buffer symbols;
    struct symbol_meanings meanings;
    /* The ends of the members to check. Their `at` includes the INFLATE_WINDOW symbols in front of
     * the output. */
    struct buffer member_ends;

    struct buffer bytes;
    size_t first;       /* the first of `bytes` that has not been delivered */
    struct buffer crcs; /* a uint32_t for the bytes up to each member's end, and one for the rest */
    bool checked;
    uint64_t fault_offset; /* if not 0, `bytes` end with a member whose checksum is wrong */
};

extern const struct task_kind gzip_yield_kind;

/* The CRC and size so far of the current member. Both are 0 at its start. */
struct member_sum {
    uint32_t crc;
    uint32_t size;
};

/* Must be called for each yield in order, once its task is done. At a wrong checksum, it cuts the
 * yield's bytes after that member and sets `fault_offset`. */
void gzip_yield_check(struct gzip_yield *yield, struct member_sum *sum);
