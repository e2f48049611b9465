/* Finds a read's alignments in an index. Each thread has its own aligner. */
#pragma once

#include "engine/query.h"
#include "index/index.h"
#include "simd/simd.h"

struct aligner;

/* With `only_best`, the aligner may leave out alignments that are not among a read's best. */
struct aligner *aligner_create(struct index *index, const struct query *query,
                               const struct simd_kernels *kernels, bool only_best);
/* Takes an aligner untyped, as the driver frees its workers. */
void aligner_free(void *worker);

/* Appends the alignments of one read, which has `count` needles, in the order of the reference.
 * Returns false, and appends nothing, if the read's seeds are so common that a scan would be
 * cheaper. */
bool aligner_align(struct aligner *aligner, const struct needle *needles, size_t count,
                   struct buffer *list);
