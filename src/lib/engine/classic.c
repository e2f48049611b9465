#include "engine/classic.h"

#include "base/word.h"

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

/* Compares eight letters at a time, and returns how many letters that shows to match. */
static size_t equal_words(const struct letter_rule *rule, const struct needle *needle,
                          const uint8_t *window)
{
    const uint64_t case_bits = classic_case_bits(rule);
    size_t at = 0;
    for (; at + sizeof(uint64_t) <= needle->length; at += sizeof(uint64_t)) {
        if (((word_load(needle->letters + at) ^ word_load(window + at)) & ~case_bits) != 0)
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
