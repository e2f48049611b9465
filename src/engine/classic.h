/* What the classic engines have in common: taking one needle at a time, refusals, a direct
 * comparison, a compressed alphabet and a rolling hash. */
#pragma once

#include "base/sizes.h"
#include "engine/engine.h"

typedef void needle_scanner(const void *state, void *scratch, size_t index, const struct scan *scan,
                            struct hit_list *hits);

/* The first member of such an engine's state. */
struct classic_state {
    const struct query *query;
    needle_scanner *scan_needle;
};

/* Returns `size` zeroed bytes that start with a classic_state. */
void *classic_state_create(const struct query *query, needle_scanner *scan_needle, size_t size);

bool classic_scan(const void *state, void *scratch, const struct scan *scan, struct hit_list *hits,
                  struct fault *fault);

const char *classic_refuse_regex(const struct query *query);
const char *classic_refuse_inexact(const struct query *query);
const char *classic_refuse_all_but_plain(const struct query *query);

/* Returns one allocation. */
typedef void *needle_table_builder(const struct letter_rule *rule, const struct needle *needle);

/* The whole state of an engine that keeps a table for each needle. */
struct classic_tables {
    struct classic_state classic;
    void *of_needle[];
};

void *classic_tables_create(const struct query *query, needle_scanner *scan_needle,
                            needle_table_builder *build);
void classic_tables_free(void *state);

/* The end of the scan's starts that have `length` letters of text ahead. */
static inline size_t classic_starts_end(const struct scan *scan, size_t length)
{
    return size_min(scan->to, size_sub_or_zero(scan->length + 1, length));
}

/* What to ignore in a word of letters. Only dna's letters are sure to be all alphabetic. */
static inline uint64_t classic_case_bits(const struct letter_rule *rule)
{
    return rule->options.alphabet == ALPHABET_DNA ? 0x2020202020202020U : 0;
}

static inline void classic_add_exact(const struct needle *needle, size_t start,
                                     struct hit_list *hits)
{
    hit_list_add(hits, (struct hit){start, start + needle->length, needle->id, 0});
}

/* Adds the hit at `start` if there is one. The needle may be degenerate, or too long to fit. */
void classic_check_exact(const struct letter_rule *rule, const struct needle *needle,
                         const struct scan *scan, size_t start, struct hit_list *hits);

/* Numbers from 1 for the plain letters in use. Class 0 is every byte that matches none of them, so
 * all zeros is a start with no letters. */
struct letter_classes {
    uint8_t of_byte[256];
    uint8_t highest;
};

void letter_classes_add(struct letter_classes *classes, const struct letter_rule *rule,
                        const uint8_t *letters, size_t length);

/* A polynomial hash of folded letters, modulo 2^64. Its high bits are the well-mixed ones. */
#define ROLLING_BASE 0x9e3779b97f4a7c15U

uint64_t rolling_hash(const struct letter_rule *rule, const uint8_t *letters, size_t length);

/* What the first of `length` letters is multiplied by. */
uint64_t rolling_weight(size_t length);

static inline uint64_t rolling_append(uint64_t hash, uint8_t letter)
{
    return (hash + letter) * ROLLING_BASE;
}
