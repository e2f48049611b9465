/* What the classic engines have in common: refusals, a direct comparison and a compressed alphabet.
 */
#pragma once

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/engine.h"

const char *classic_refuse_regex(const struct query *query);
const char *classic_refuse_inexact(const struct query *query);
const char *classic_refuse_all_but_plain(const struct query *query);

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
