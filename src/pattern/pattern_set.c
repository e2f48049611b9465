#include "pattern/pattern_set.h"

#include <stdlib.h>

#include "base/memory.h"

void pattern_set_add(struct pattern_set *set, struct span name, struct span letters, bool regex)
{
    const struct pattern pattern = {
        .name = set->storage.length,
        .name_length = (uint32_t)name.length,
        .length = (uint32_t)letters.length,
        .regex = regex,
        /* Long lists of k-mers are named by their letters, which then need storing only once. */
        .named_by_letters = span_equals(name, letters),
    };
    buffer_append_span(&set->storage, name);
    if (!pattern.named_by_letters)
        buffer_append_span(&set->storage, letters);
    if (set->count == set->capacity)
        set->items = memory_grow(set->items, &set->capacity, set->count + 1, sizeof *set->items);
    set->items[set->count++] = pattern;
}

void pattern_set_free(struct pattern_set *set)
{
    buffer_free(&set->storage);
    free(set->items);
    *set = (struct pattern_set){0};
}
