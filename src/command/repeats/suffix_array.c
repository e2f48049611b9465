/* Sorts the suffixes, then finds the LCP array in linear time by Kasai's rule: dropping a suffix's
 * first letter loses at most one of the letters that it shares with its predecessor. */
#include "repeats/suffix_array.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "index_build/suffixes.h"

enum {
    FETCH_AHEAD = 16,
};

/* For each suffix, by start, stores the start of the suffix ranked just before it. The suffix of
 * rank 0 is the final stop, which shares nothing with any suffix and so can be its own
 * predecessor. */
static void list_predecessors(const struct suffix_array *array, uint32_t *predecessors)
{
    for (size_t rank = 0; rank < array->text.length; rank++)
        predecessors[array->starts[rank]] = suffix_array_start(array, size_sub_or_zero(rank, 1));
}

/* Replaces each suffix's predecessor with the number of bases that the two share. */
static void measure_shared(struct span text, uint32_t *entries)
{
    uint32_t length = 0;
    for (size_t start = 0; start < text.length; start++) {
        if (start + FETCH_AHEAD < text.length)
            __builtin_prefetch(&text.bytes[entries[start + FETCH_AHEAD]]);
        const uint8_t *const suffix = text.bytes + start;
        const uint8_t *const predecessor = text.bytes + entries[start];
        while (suffix[length] != SYMBOL_STOP && suffix[length] == predecessor[length])
            length++;
        entries[start] = length;
        if (length > 0)
            length--;
    }
}

struct suffix_array suffix_array_build(struct span text)
{
    struct suffix_array array = {.text = text};
    array.starts = memory_allocate(text.length, sizeof *array.starts);
    array.shared = memory_allocate(text.length, sizeof *array.shared);
    suffixes_sort(text.bytes, array.starts, text.length);
    list_predecessors(&array, array.shared);
    measure_shared(text, array.shared);
    return array;
}

void suffix_array_free(struct suffix_array *array)
{
    memory_free(array->starts);
    memory_free(array->shared);
}
