/* The resources and options for decoding and parsing. The first three affect only speed. */
#pragma once

#include "base/pool.h"

#include "simd/simd.h"
#include <stdbool.h>

struct source_options {
    struct pool *pool;
    const struct simd_kernels *kernels;
    size_t piece_size;  /* bytes for each task, chunk or batch; 0 for the usual sizes */
    bool takes_foreign; /* for -a and -I: treat a foreign format as binary text, not as a fault */
};

/* Caps the size of a buffer or batch at `piece_size`. With a small value, a test's small input
 * reaches the code for full buffers, which otherwise only large inputs do. */
static inline size_t source_bound(const struct source_options *source, size_t usual)
{
    return source->piece_size != 0 && source->piece_size < usual ? source->piece_size : usual;
}
