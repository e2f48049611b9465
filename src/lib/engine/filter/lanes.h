/* Decides short ranges of candidate starts under -e, in dna, many at a time: one range in each
 * 16-bit lane of a vector. Ranges that it cannot decide go to a fallback, which runs the engine. */
#pragma once

#include "engine/engine.h"

struct lanes;

/* Must decide the starts in [from, to) for the needle at `index`, and add their hits. */
typedef void lanes_fallback(void *context, size_t index, size_t from, size_t to);

/* Returns NULL unless the query is in dna and allows gaps. */
struct lanes *lanes_create(const struct query *query, const struct simd_kernels *kernels,
                           lanes_fallback *fallback, void *context);
void lanes_free(struct lanes *lanes);

/* Queues the starts [from, to), which must lie within the scan's range, for the needle at `index`.
 * Their hits are added no later than the next lanes_flush. */
void lanes_add(struct lanes *lanes, const struct scan *scan, size_t index, size_t from, size_t to,
               struct hit_list *hits);
void lanes_flush(struct lanes *lanes, const struct scan *scan, struct hit_list *hits);
