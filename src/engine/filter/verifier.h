/* The way from a filter to the engine that decides. Nearby candidates are joined into one range,
 * so that the engine's worst case holds for the filtered search too. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/engine.h"
#include "engine/filter/lanes.h"
#include "engine/filter/packed.h"

struct verifier {
    const struct query *query;
    const struct engine *engine;
    const void *state;
    void *scratch;

    const struct scan *scan; /* its range is under 2^31 letters */
    struct hit_list *hits;
    struct packed_text packed; /* of the scan, for whoever needs it; only in dna */
    struct lanes *lanes;       /* may be NULL */

    size_t work; /* in units of about one short candidate; filters add their own */
    size_t budget;

    uint64_t *deferred; /* the needle's index, then the start; the second half is room to sort */
    size_t deferred_count;
    size_t deferred_capacity;
};

/* The rest is for the owner to set. It must not move afterwards. */
void verifier_init(struct verifier *verifier, const struct query *query,
                   const struct simd_kernels *kernels);

/* Whether filtering on is pointless, because the scan will be redone. */
static inline bool verifier_stopped(const struct verifier *verifier)
{
    return verifier->hits->overflowed || verifier->work > verifier->budget;
}

/* Candidates at most this far apart are cheaper to decide as one range. Without gaps, every start
 * between them costs a jump per mismatch. */
static inline size_t verifier_joining_gap(const struct query *query, const struct needle *needle)
{
    return needle->length / 4 / (query->options.gaps ? 1 : query_most_errors(query, needle) + 1);
}

/* Decides the starts in [from, to) that are in the scan's range. */
void verifier_check(struct verifier *verifier, size_t index, size_t from, size_t to);

/* Notes, in any order, that the needle's letter `offset` may lie at `position`, give or take its
 * gaps. */
void verifier_defer(struct verifier *verifier, size_t index, size_t position, size_t offset);

/* Decides what was deferred, and up to `slack` starts before each. If `letters_by_needle` is not
 * NULL, the letters that the engine had to read are added to it. */
void verifier_flush(struct verifier *verifier, size_t slack, size_t *letters_by_needle);

void verifier_free(struct verifier *verifier);
