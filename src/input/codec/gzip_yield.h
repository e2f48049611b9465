/* A yield is what a piece, or a turn of the ordered inflater, gave. Its task puts the window's
 * bytes in place of markers and sums the data; the sums are then checked in order. */
#pragma once

#include "base/pool.h"
#include "input/codec/inflater.h"

struct gzip_yield {
    const struct simd_kernels *kernels;
    size_t symbol_count; /* after the window; 0 if `bytes` are final already */
    struct buffer symbols;
    struct symbol_meanings meanings;
    struct buffer member_ends; /* those still to check; their offsets count a window too */

    struct buffer bytes;
    size_t first;       /* of `bytes`, that has not been handed on */
    struct buffer crcs; /* of the data up to each member's end, and of the rest */
    bool checked;
    uint64_t fault_offset; /* if not 0, `bytes` end with a member whose checksum is wrong */
};

extern const struct task_kind gzip_yield_kind;

/* Of the member that is open. All zeros at its start. */
struct member_sum {
    uint32_t crc;
    uint32_t size;
};

/* For each yield in order, once its task is done. */
void gzip_yield_check(struct gzip_yield *yield, struct member_sum *sum);
