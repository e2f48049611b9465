/* The sorted suffixes of a text of bases, and how much each has in common with the one before. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/span.h"

/* The symbols of a text. The complement of a base is SYMBOL_COUNT minus the base. */
enum symbol {
    SYMBOL_STOP, /* matches nothing, not even itself */
    SYMBOL_A,
    SYMBOL_C,
    SYMBOL_G,
    SYMBOL_T,
    SYMBOL_COUNT,
};

struct suffix_array {
    struct span text;
    int32_t *starts; /* where each suffix starts, in sorted order (by rank) */
    /* The LCP array: how many bases each suffix shares with the one ranked before it. It is indexed
     * by start and not by rank, because in that order it can be built in place. */
    uint32_t *shared;
};

/* The text ends in a stop, has at most SUFFIXES_MOST symbols, and must outlive the array. */
struct suffix_array suffix_array_build(struct span text);
void suffix_array_free(struct suffix_array *array);

static inline uint32_t suffix_array_start(const struct suffix_array *array, size_t rank)
{
    return (uint32_t)array->starts[rank];
}

/* How many bases the suffixes of `rank` and `rank + 1` share; 0 for the last rank. Callers go
 * through the ranks in order, which jumps all over the text, so this prefetches for a later
 * rank. */
static inline uint32_t suffix_array_shared_with_next(const struct suffix_array *array, size_t rank)
{
    const size_t ahead = rank + 32;
    if (ahead < array->text.length) {
        __builtin_prefetch(&array->shared[array->starts[ahead]]);
        __builtin_prefetch(&array->text.bytes[array->starts[ahead]]);
    }
    return rank + 1 < array->text.length ? array->shared[array->starts[rank + 1]] : 0;
}
