/* Decides short ranges of starts under -e, in dna, one range to each lane of a vector.
 *
 * It does fitting's forward pass, which gives the best stretch at each end. Around an ordinary hit
 * all of those share their start. Each is then a rival of the others, so the best is the one hit,
 * and no backward pass is needed. A range that has several starts, as in a tandem repeat, goes to
 * the engine. */
#pragma once

#include "engine/engine.h"

struct lanes;

/* Decides the starts in [from, to) for the needle at `index`, in the ordinary way. */
typedef void lanes_fallback(void *context, size_t index, size_t from, size_t to);

/* NULL if the query is not for them. */
struct lanes *lanes_create(const struct query *query, const struct simd_kernels *kernels,
                           lanes_fallback *fallback, void *context);
void lanes_free(struct lanes *lanes);

/* Takes starts within the scan's range. Their hits are added by the time that it is flushed. */
void lanes_add(struct lanes *lanes, const struct scan *scan, size_t index, size_t from, size_t to,
               struct hit_list *hits);
void lanes_flush(struct lanes *lanes, const struct scan *scan, struct hit_list *hits);
