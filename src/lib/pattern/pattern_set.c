#include "pattern/pattern_set.h"

#include "base/memory.h"

void pattern_set_add(struct pattern_set *set, struct span name, struct span letters,
                     enum pattern_kind kind)
{
    const struct pattern pattern = {
        .name = set->storage.length,
        .name_length = (uint32_t)name.length,
        .length = (uint32_t)letters.length,
        .kind = (uint8_t)kind,
        /* Long lists of k-mers are named by their letters, which then need storing only once. */
        .named_by_letters = name.length == letters.length &&
                            (name.bytes == letters.bytes || span_equals(name, letters)),
    };
    buffer_append_span(&set->storage, name);
    if (!pattern.named_by_letters)
        buffer_append_span(&set->storage, letters);
    if (set->count == set->capacity)
        set->items = memory_grow(set->items, &set->capacity, set->count + 1, sizeof *set->items);
    set->items[set->count++] = pattern;
}

void pattern_set_reserve(struct pattern_set *set, size_t count, size_t bytes)
{
    if (set->items != NULL)
        return;
    buffer_reserve_huge(&set->storage, bytes);
    set->items = memory_large(count, sizeof *set->items);
    set->capacity = count;
}

void pattern_set_rename(struct pattern_set *set, struct span name)
{
    struct pattern *const pattern = &set->items[set->count - 1];
    struct buffer rest = {0};
    buffer_append_span(&rest, pattern_letters(set, set->count - 1));
    buffer_append(&rest, &pattern->name_length, sizeof pattern->name_length);
    buffer_append_span(&rest, pattern_name(set, set->count - 1));
    set->storage.length = pattern->name;
    buffer_append_span(&set->storage, name);
    buffer_append_span(&set->storage, buffer_span(&rest));
    pattern->name_length = (uint32_t)name.length;
    pattern->named_by_letters = false;
    pattern->renamed = true;
    buffer_free(&rest);
}

struct span pattern_source(const struct pattern_set *set, size_t index)
{
    if (!set->items[index].renamed)
        return pattern_name(set, index);
    const struct span letters = pattern_letters(set, index);
    uint32_t length = 0;
    memcpy(&length, letters.bytes + letters.length, sizeof length);
    return (struct span){letters.bytes + letters.length + sizeof length, length};
}

void pattern_set_free(struct pattern_set *set)
{
    buffer_free(&set->storage);
    memory_free(set->items);
    *set = (struct pattern_set){0};
}
