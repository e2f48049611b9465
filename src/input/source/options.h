/* What decoding and parsing may use. None of it changes a result. */
#pragma once

#include "base/pool.h"

#include "simd/simd.h"
#include <stdbool.h>

struct source_options {
    struct pool *pool;
    const struct simd_kernels *kernels;
    size_t piece_size;  /* compressed bytes for each task; 0 for the usual size */
    bool takes_foreign; /* -a, -I: a format that cannot be read is binary text, and no fault */
};
