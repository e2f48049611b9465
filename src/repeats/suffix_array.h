/* The sorted suffixes of a text of bases, and how much each has in common with the one before. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/span.h"

/* A text's symbols. A base's complement is SYMBOL_COUNT less the base. */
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
    int32_t *starts;  /* by rank */
    uint32_t *shared; /* the LCP array, by start, in which order it can be built in place */
};

/* The text ends in a stop, has at most SUFFIXES_MOST symbols, and must outlive the array. */
struct suffix_array suffix_array_build(struct span text);
void suffix_array_free(struct suffix_array *array);

static inline uint32_t suffix_array_start(const struct suffix_array *array, size_t rank)
{
    return (uint32_t)array->starts[rank];
}

/* The bases that the suffixes of `rank` and the next rank share; 0 for the last. Callers go up the
 * ranks, which lie all over the text, so what they will need shortly is fetched now. */
static inline uint32_t suffix_array_shared_with_next(const struct suffix_array *array, size_t rank)
{
    const size_t ahead = rank + 32;
    if (ahead < array->text.length) {
        __builtin_prefetch(&array->shared[array->starts[ahead]]);
        __builtin_prefetch(&array->text.bytes[array->starts[ahead]]);
    }
    return rank + 1 < array->text.length ? array->shared[array->starts[rank + 1]] : 0;
}
