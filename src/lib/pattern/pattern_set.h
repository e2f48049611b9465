/* Patterns in the order given, cleaned for one alphabet. All zeros is an empty set. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/buffer.h"
#include "base/span.h"

#define PATTERN_MAX_LETTERS 1000000
#define PATTERN_SET_MAX_LETTERS 2000000000

/* A table row with two sequence columns gives a forward pattern and, next to it, a reverse one. */
enum pattern_partner {
    PARTNER_UNKNOWN,
    PARTNER_NEXT,
    PARTNER_PREVIOUS,
};

/* Each kind can express more than the one before. */
enum pattern_kind {
    PATTERN_PLAIN,
    PATTERN_MOTIF, /* it has classes or several spellings; the letters are as motif_append writes
                      them */
    PATTERN_REGEX, /* the letters are a PCRE2 expression, its IUPAC codes already rewritten */
};

struct pattern {
    size_t name; /* offset in the set's storage; the letters follow, unless they are the name */
    uint32_t name_length;
    uint32_t length;
    uint8_t kind; /* an enum pattern_kind */
    bool opens;   /* the pattern had the anchor ^, which is not among its letters */
    bool closes;  /* likewise for $ */
    bool named_by_letters;
    bool renamed;    /* its first name, and that name's length before it, follow the letters */
    uint8_t partner; /* an enum pattern_partner */
};

struct pattern_set {
    struct buffer storage;
    struct pattern *items;
    size_t count;
    size_t capacity;
};

/* Copies both spans, neither of which may lie in the set's own storage. */
void pattern_set_add(struct pattern_set *set, struct span name, struct span letters,
                     enum pattern_kind kind);
/* Makes room in an empty set for about this many patterns, of this many bytes in all. A long list
 * loads much faster into room that need not grow. */
void pattern_set_reserve(struct pattern_set *set, size_t count, size_t bytes);
/* Gives the last pattern, which is named by what was typed, another name. */
void pattern_set_rename(struct pattern_set *set, struct span name);
void pattern_set_free(struct pattern_set *set);

static inline struct span pattern_name(const struct pattern_set *set, size_t index)
{
    const struct pattern *pattern = &set->items[index];
    return (struct span){set->storage.bytes + pattern->name, pattern->name_length};
}

/* A regex as it was typed. */
struct span pattern_source(const struct pattern_set *set, size_t index);

/* In dna these are capital IUPAC codes, with U kept as typed. */
static inline struct span pattern_letters(const struct pattern_set *set, size_t index)
{
    const struct pattern *pattern = &set->items[index];
    const size_t start = pattern->name + (pattern->named_by_letters ? 0 : pattern->name_length);
    return (struct span){set->storage.bytes + start, pattern->length};
}
