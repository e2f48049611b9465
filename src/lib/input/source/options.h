/* The resources and options for decoding and parsing. The first three affect only speed. */
#pragma once

#include "base/pool.h"

#include "simd/simd.h"
#include <stdbool.h>

struct source_options {
    struct pool *pool;
    const struct simd_kernels *kernels;
    size_t piece_size;  /* compressed bytes for each task; 0 for the usual size */
    bool takes_foreign; /* for -a and -I: treat a foreign format as binary text, not as a fault */
};
