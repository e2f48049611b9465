#include "engine/classic.h"

#include <string.h>

#include "base/memory.h"

void *classic_state_create(const struct query *query, needle_scanner *scan_needle, size_t size)
{
    struct classic_state *state = memory_zeroed(1, size);
    *state = (struct classic_state){query, scan_needle};
    return state;
}

bool classic_scan(const void *state, void *scratch, const struct scan *scan, struct hit_list *hits,
                  struct fault *fault)
{
    (void)fault;
    const struct classic_state *simple = state;
    for (size_t index = 0; index < simple->query->needle_count && !hits->overflowed; index++)
        simple->scan_needle(state, scratch, index, scan, hits);
    return true;
}

const char *classic_refuse_regex(const struct query *query)
{
    return query->has_regex ? "it does not take a regex" : NULL;
}

const char *classic_refuse_inexact(const struct query *query)
{
    for (size_t index = 0; index < query->needle_count; index++)
        if (query_most_errors(query, &query->needles[index]) > 0)
            return "it finds exact hits only, without mismatches or edits";
    return classic_refuse_regex(query);
}

const char *classic_refuse_all_but_plain(const struct query *query)
{
    const char *const refusal = classic_refuse_inexact(query);
    if (refusal != NULL)
        return refusal;
    for (size_t index = 0; index < query->needle_count; index++)
        if (!query->needles[index].plain)
            return query->rule->options.text_iupac
                       ? "it does not take --text-iupac"
                       : "it does not take ambiguity codes in a pattern";
    return NULL;
}

void *classic_tables_create(const struct query *query, needle_scanner *scan_needle,
                            needle_table_builder *build)
{
    struct classic_tables *tables = classic_state_create(
        query, scan_needle, sizeof *tables + query->needle_count * sizeof(void *));
    for (size_t index = 0; index < query->needle_count; index++)
        tables->of_needle[index] = build(query->rule, &query->needles[index]);
    return tables;
}

void classic_tables_free(void *state)
{
    struct classic_tables *tables = state;
    for (size_t index = 0; index < tables->classic.query->needle_count; index++)
        memory_free(tables->of_needle[index]);
    memory_free(tables);
}

/* Compares eight letters at a time, and returns how many letters that shows to match. */
static size_t equal_words(const struct letter_rule *rule, const struct needle *needle,
                          const uint8_t *window)
{
    const uint64_t case_bits = classic_case_bits(rule);
    size_t at = 0;
    for (; at + sizeof(uint64_t) <= needle->length; at += sizeof(uint64_t)) {
        uint64_t wanted;
        uint64_t seen;
        memcpy(&wanted, needle->letters + at, sizeof wanted);
        memcpy(&seen, window + at, sizeof seen);
        if (((wanted ^ seen) & ~case_bits) != 0)
            break;
    }
    return at;
}

void classic_check_exact(const struct letter_rule *rule, const struct needle *needle,
                         const struct scan *scan, size_t start, struct hit_list *hits)
{
    if (start + needle->length > scan->length)
        return;
    const uint8_t *const window = scan->text + start;
    for (size_t at = needle->plain ? equal_words(rule, needle, window) : 0; at < needle->length;
         at++)
        if (!rule->matches[needle->letters[at]][window[at]])
            return;
    classic_add_exact(needle, start, hits);
}

void letter_classes_add(struct letter_classes *classes, const struct letter_rule *rule,
                        const uint8_t *letters, size_t length)
{
    for (size_t at = 0; at < length; at++) {
        if (classes->of_byte[letters[at]] != 0)
            continue;
        classes->highest++; /* a newline is never plain, so 255 classes are enough */
        for (unsigned byte = 0; byte < 256; byte++)
            if (rule->fold[byte] == letters[at])
                classes->of_byte[byte] = classes->highest;
    }
}

uint64_t rolling_hash(const struct letter_rule *rule, const uint8_t *letters, size_t length)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < length; at++)
        hash = rolling_append(hash, rule->fold[letters[at]]);
    return hash;
}

uint64_t rolling_weight(size_t length)
{
    uint64_t weight = 1;
    for (size_t at = 0; at < length; at++)
        weight *= ROLLING_BASE;
    return weight;
}
