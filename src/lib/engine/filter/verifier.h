/* Passes a filter's candidates to the engine that decides them. Nearby candidates are joined into
 * one range, so that the engine's worst-case bound holds for the filtered search too. */
#pragma once

#include "engine/engine.h"
#include "engine/filter/packed.h"

struct lanes;

struct verifier {
    const struct query *query;
    const struct engine_state *state;
    void *scratch; /* the engine's */

    const struct scan *scan; /* its range is under 2^31 letters */
    struct hit_list *hits;
    struct packed_text packed; /* the scan's text, which is packed on demand in dna */
    struct lanes *lanes;       /* NULL unless the query is in dna and allows gaps */

    size_t work;   /* in units of about one short candidate; filters add their own */
    size_t budget; /* if `work` exceeds this, the stage's takeover engine redoes the scan */

    /* Each has a needle's index in its high half, and a start in its low half. The array has room
     * for twice the capacity, for sorting. */
    uint64_t *deferred;
    size_t deferred_count;
    size_t deferred_capacity;
};

/* The caller then sets each scan's fields. */
void verifier_init(struct verifier *verifier, const struct engine_state *state);

/* Whether filtering on is pointless, because the scan will be redone. */
static inline bool verifier_stopped(const struct verifier *verifier)
{
    return verifier->hits->overflowed || verifier->work > verifier->budget;
}

/* Candidates at most this far apart are cheaper to decide as one range. Without gaps the distance
 * is shorter, because each start in between costs the engine a jump per allowed mismatch. */
static inline size_t verifier_joining_gap(const struct query *query, const struct needle *needle)
{
    return needle->length / 4 / (query->options.gaps ? 1 : query_most_errors(query, needle) + 1);
}

/* Decides the starts in [from, to) that are in the scan's range. */
void verifier_check(struct verifier *verifier, size_t index, size_t from, size_t to);

/* The same, but faster, for starts with no rival outside: no stretch within the allowance may start
 * in the 2 * gaps letters on either side of them. */
void verifier_check_cluster(struct verifier *verifier, size_t index, size_t from, size_t to);

/* Queues a candidate for verifier_flush: the needle's letter `offset` may lie at `position`, give
 * or take the needle's gaps. Candidates may come in any order. */
void verifier_defer(struct verifier *verifier, size_t index, size_t position, size_t offset);

/* Decides the deferred candidates, and `slack` more starts before each. Unless `letters_by_needle`
 * is NULL, it adds to each needle's element about how many letters the engine had to read. */
void verifier_flush(struct verifier *verifier, size_t slack, size_t *letters_by_needle);

void verifier_free(struct verifier *verifier);
