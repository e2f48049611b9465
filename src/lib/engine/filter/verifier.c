#include "engine/filter/verifier.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"

/* Deferred starts count from the start of the scan's range, and can lie before it by a needle's
 * offset and gaps. Adding this keeps them positive. */
#define START_BIAS ((size_t)1 << 23)

enum {
    LETTERS_PER_WORK = 32, /* letters of a needle that add one unit to the work of a check */
};

static void check_for_lanes(void *verifier, size_t index, size_t from, size_t to)
{
    verifier_check(verifier, index, from, to);
}

void verifier_init(struct verifier *verifier, const struct query *query,
                   const struct simd_kernels *kernels)
{
    *verifier = (struct verifier){
        .query = query,
        .packed.kernels = kernels,
        .lanes = lanes_create(query, kernels, check_for_lanes, verifier),
    };
}

void verifier_check(struct verifier *verifier, size_t index, size_t from, size_t to)
{
    struct scan part = *verifier->scan;
    part.from = size_max(from, part.from);
    part.to = size_min(to, part.to);
    if (part.from >= part.to)
        return;
    verifier->work +=
        part.to - part.from + verifier->query->needles[index].length / LETTERS_PER_WORK;
    verifier->engine->scan_needle(verifier->state, verifier->scratch, index, &part, verifier->hits);
}

void verifier_defer(struct verifier *verifier, size_t index, size_t position, size_t offset)
{
    if (verifier->deferred_count == verifier->deferred_capacity)
        verifier->deferred = memory_grow(verifier->deferred, &verifier->deferred_capacity,
                                         verifier->deferred_count + 1, 2 * sizeof(uint64_t));
    verifier->deferred[verifier->deferred_count++] =
        (uint64_t)index << 32 | (position + START_BIAS - offset - verifier->scan->from);
}

static void check_deferred(struct verifier *verifier, size_t index, size_t from, size_t to)
{
    from = size_max(from, verifier->scan->from);
    to = size_min(to, verifier->scan->to);
    if (verifier->lanes == NULL)
        verifier_check(verifier, index, from, to);
    else if (from < to)
        lanes_add(verifier->lanes, verifier->scan, index, from, to, verifier->hits);
}

void verifier_flush(struct verifier *verifier, size_t slack, size_t *letters_by_needle)
{
    const size_t count = verifier->deferred_count;
    if (count == 0)
        return;
    uint64_t *const deferred = verifier->deferred;
    sort_numbers(deferred, deferred + count, count);
    for (size_t first = 0, last = 0; first < count && !verifier_stopped(verifier); first = ++last) {
        const size_t index = (size_t)(deferred[first] >> 32);
        const struct needle *needle = &verifier->query->needles[index];
        const size_t gaps = query_most_gaps(verifier->query, needle);
        const size_t near = 2 * gaps + slack + 1 + verifier_joining_gap(verifier->query, needle);
        while (last + 1 < count && deferred[last + 1] - deferred[last] <= near)
            last++;
        const size_t from = verifier->scan->from + (uint32_t)deferred[first];
        const size_t to = verifier->scan->from + (uint32_t)deferred[last] + 1;
        check_deferred(verifier, index, size_sub_or_zero(from, START_BIAS + gaps + slack),
                       size_sub_or_zero(to + gaps, START_BIAS));
        if (letters_by_needle != NULL)
            letters_by_needle[index] += to - from + slack + 3 * gaps + needle->length;
    }
    if (verifier->lanes != NULL)
        lanes_flush(verifier->lanes, verifier->scan, verifier->hits);
    verifier->deferred_count = 0;
}

void verifier_free(struct verifier *verifier)
{
    packed_free(&verifier->packed);
    lanes_free(verifier->lanes);
    memory_free(verifier->deferred);
}
