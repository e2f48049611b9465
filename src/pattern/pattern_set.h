/* Patterns in the order given, cleaned for one alphabet. All zeros is an empty set. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"
#include "base/span.h"

#define PATTERN_MAX_LETTERS 1000000
#define PATTERN_SET_MAX_LETTERS 2000000000

/* Offsets are into the set's storage. */
struct pattern {
    size_t name;
    size_t letters;
    uint32_t name_length;
    uint32_t length;
    bool regex; /* the letters are then a PCRE2 expression, its IUPAC codes already rewritten */
};

struct pattern_set {
    struct buffer storage;
    struct pattern *items;
    size_t count;
    size_t capacity;
};

/* Copies both spans, neither of which may lie in the set's own storage. */
void pattern_set_add(struct pattern_set *set, struct span name, struct span letters, bool regex);
void pattern_set_free(struct pattern_set *set);

static inline struct span pattern_name(const struct pattern_set *set, size_t index)
{
    const struct pattern *pattern = &set->items[index];
    return (struct span){set->storage.bytes + pattern->name, pattern->name_length};
}

/* In dna these are capital IUPAC codes, with U kept as typed. */
static inline struct span pattern_letters(const struct pattern_set *set, size_t index)
{
    const struct pattern *pattern = &set->items[index];
    return (struct span){set->storage.bytes + pattern->letters, pattern->length};
}
