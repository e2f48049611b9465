/* Finds a read's places in an index. Each thread has its own placer. */
#pragma once

#include "engine/engine.h"
#include "index/index.h"
#include "sam/place.h"

struct placer;

/* With `only_best`, the placer may leave out places that are not among a read's best. */
struct placer *placer_create(struct index *index, const struct query *query,
                             const struct simd_kernels *kernels, bool only_best);
void placer_free(struct placer *placer);

/* Appends the places of one read, which has `count` needles, in the order of the reference. Returns
 * false, and appends nothing, if the read's seeds are so common that a scan would be cheaper. */
bool placer_place(struct placer *placer, const struct needle *needles, size_t count,
                  struct buffer *list);
