#include "engine/filter/neighbourhood.h"

#include "base/memory.h"
#include "base/sort.h"

/* A key in the making: `filled` letters of text, aligned to `used` letters of the segment. */
struct partial_key {
    uint64_t key;
    unsigned filled;
    unsigned used;
    unsigned errors_left;
};

/* Once no error is left, a letter that stands for one base leaves no choice, so a run of such
 * letters is copied into the key without recursing. */
static inline struct partial_key follow_plain_letters(const struct neighbourhood *near,
                                                      struct span segment, struct partial_key part)
{
    const size_t letters = part.errors_left == 0 ? near->key_letters : 0;
    for (; part.filled < letters && part.used < segment.length; part.filled++, part.used++) {
        const unsigned set = near->codes->sets[segment.bytes[part.used]];
        if (set == 0 || (set & (set - 1)) != 0)
            break;
        part.key |= (uint64_t)__builtin_ctz(set) << 2 * part.filled;
    }
    return part;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a key's letters and errors */
static void list_keys(struct neighbourhood *near, struct span segment, struct partial_key part)
{
    part = follow_plain_letters(near, segment, part);
    if (part.filled == near->key_letters) {
        if (near->count == near->capacity)
            near->keys =
                memory_grow(near->keys, &near->capacity, near->count + 1, 2 * sizeof *near->keys);
        near->keys[near->count++] = part.key;
        return;
    }
    const bool within = part.used < segment.length;
    const bool may_gap = near->gaps && part.errors_left > 0 && within;
    const unsigned set = within ? near->codes->sets[segment.bytes[part.used]] : BASE_ANY;
    for (unsigned code = 0; code < 4; code++) {
        const uint64_t key = part.key | (uint64_t)code << 2 * part.filled;
        const unsigned cost = (set >> code & 1) ^ 1;
        if (cost <= part.errors_left)
            list_keys(near, segment,
                      (struct partial_key){.key = key,
                                           .filled = part.filled + 1,
                                           .used = part.used + 1,
                                           .errors_left = part.errors_left - cost});
        if (may_gap && (part.filled > 0 || near->anchored))
            list_keys(near, segment,
                      (struct partial_key){.key = key,
                                           .filled = part.filled + 1,
                                           .used = part.used,
                                           .errors_left = part.errors_left - 1});
    }
    if (may_gap)
        list_keys(near, segment,
                  (struct partial_key){.key = part.key,
                                       .filled = part.filled,
                                       .used = part.used + 1,
                                       .errors_left = part.errors_left - 1});
}

void neighbourhood_list(struct neighbourhood *near, struct span segment, unsigned radius)
{
    near->count = 0;
    list_keys(near, segment, (struct partial_key){.errors_left = radius});
    if (!near->gaps || near->count == 0)
        return;
    sort_numbers(near->keys, near->keys + near->count, near->count);
    size_t kept = 1;
    for (size_t index = 1; index < near->count; index++) {
        near->keys[kept] = near->keys[index];
        kept += near->keys[kept] != near->keys[kept - 1];
    }
    near->count = kept;
}
