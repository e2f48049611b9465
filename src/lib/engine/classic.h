/* What the classic engines have in common: taking one needle at a time, refusals, a direct
 * comparison, a compressed alphabet and a rolling hash. */
#pragma once

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/engine.h"

typedef void needle_scanner(const void *state, void *scratch, size_t index, const struct scan *scan,
                            struct hit_list *hits);

/* An engine that uses classic_scan must have this as the first member of its state. */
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

/* Returns the needle's table as a single allocation, which is released with memory_free(). */
typedef void *needle_table_builder(const struct letter_rule *rule, const struct needle *needle);

/* The whole state of an engine that keeps a table for each needle. */
struct classic_tables {
    struct classic_state classic;
    void *of_needle[];
};

void *classic_tables_create(const struct query *query, needle_scanner *scan_needle,
                            needle_table_builder *build);
void classic_tables_free(void *state);

/* The end of the scan's range, lowered so that every start has `length` letters of text ahead. */
static inline size_t classic_starts_end(const struct scan *scan, size_t length)
{
    return size_min(scan->to, size_sub_or_zero(scan->length + 1, length));
}

/* The bits to ignore when comparing eight letters as one word. The case bit can be ignored only in
 * dna, where a needle is sure to hold nothing but letters. */
static inline uint64_t classic_case_bits(const struct letter_rule *rule)
{
    return rule->options.alphabet == ALPHABET_DNA ? 0x2020202020202020U : 0;
}

static inline void classic_add_exact(const struct needle *needle, size_t start,
                                     struct hit_list *hits)
{
    hit_list_add(hits, hit_of(start, start + needle->length, needle->id, 0));
}

/* Adds the hit at `start` if there is one. The needle may be degenerate, or too long to fit. */
void classic_check_exact(const struct letter_rule *rule, const struct needle *needle,
                         const struct scan *scan, size_t start, struct hit_list *hits);

/* A compressed alphabet: the plain letters in use are numbered from 1, and class 0 holds every byte
 * that matches none of them. It starts as all zeros. */
struct letter_classes {
    uint8_t of_byte[256];
    uint8_t highest;
};

void letter_classes_add(struct letter_classes *classes, const struct letter_rule *rule,
                        const uint8_t *letters, size_t length);

/* A polynomial hash of folded letters, modulo 2^64. Its high bits are the well-mixed ones. */
#define ROLLING_BASE 0x9e3779b97f4a7c15U

uint64_t rolling_hash(const struct letter_rule *rule, const uint8_t *letters, size_t length);

/* The factor that the first of `length` letters has in their hash, for rolling that letter out. */
uint64_t rolling_weight(size_t length);

static inline uint64_t rolling_append(uint64_t hash, uint8_t letter)
{
    return (hash + letter) * ROLLING_BASE;
}
