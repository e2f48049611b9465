/* One thread's way from a read to its places in an index. */
#pragma once

#include "engine/engine.h"
#include "index/index.h"
#include "mapping/place.h"

struct placer;

/* With `only_best`, it may leave out places that are not among a read's best. */
struct placer *placer_create(struct index *index, const struct query *query,
                             const struct simd_kernels *kernels, bool only_best);
void placer_free(struct placer *placer);

/* Appends the places of a read's `count` needles, in order. Returns false, and appends nothing, if
 * a scan would be cheaper. */
bool placer_place(struct placer *placer, const struct needle *needles, size_t count,
                  struct buffer *list);
