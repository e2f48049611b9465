/* One instruction set's kernels, as dispatch.c offers them. */
#include "simd/vec.h"

#define OFFER_KERNEL(name) .name = KERNEL(name),

const struct simd_kernels KERNEL(kernels) = {.name = VEC_NAME,
                                             .words = VEC_WORDS,
                                             .lanes = sizeof(vec_ranks) / sizeof(uint16_t),
                                             EACH_KERNEL(OFFER_KERNEL)};
