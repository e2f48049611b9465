/* Knuth, Morris and Pratt's search, which never goes back in the text: O(n + m) per needle. */
#include "base/memory.h"
#include "engine/classic.h"

/* How many of the needle's letters are matched after reading `letter`, which must be folded. */
static inline uint32_t advance(const uint8_t *letters, const uint32_t *borders, uint32_t matched,
                               uint8_t letter)
{
    while (matched > 0 && letters[matched] != letter)
        matched = borders[matched];
    return letters[matched] == letter ? matched + 1 : 0;
}

/* For each length of prefix, the longest shorter prefix that is also its suffix. */
static void *build_borders(const struct letter_rule *rule, const struct needle *needle)
{
    (void)rule;
    uint32_t *const borders = memory_zeroed((size_t)needle->length + 1, sizeof *borders);
    for (size_t at = 1; at < needle->length; at++)
        borders[at + 1] = advance(needle->letters, borders, borders[at], needle->letters[at]);
    return borders;
}

static void kmp_scan_needle(const void *state, void *scratch, size_t index, const struct scan *scan,
                            struct hit_list *hits)
{
    (void)scratch;
    const struct classic_tables *tables = state;
    const uint32_t *const borders = tables->of_needle[index];
    const uint8_t *const fold = tables->classic.query->rule->fold;
    const struct needle *needle = &tables->classic.query->needles[index];
    const size_t to = classic_starts_end(scan, needle->length);
    uint32_t matched = 0;
    for (size_t at = scan->from; at - matched < to && !hits->overflowed; at++) {
        matched = advance(needle->letters, borders, matched, fold[scan->text[at]]);
        if (matched == needle->length) {
            classic_add_exact(needle, at + 1 - matched, hits);
            matched = borders[matched];
        }
    }
}

static void *kmp_compile(const struct query *query, const struct simd_kernels *kernels,
                         struct fault *fault)
{
    (void)kernels;
    (void)fault;
    return classic_tables_create(query, kmp_scan_needle, build_borders);
}

const struct engine engine_kmp = {
    .name = "kmp",
    .refusal = classic_refuse_all_but_plain,
    .compile = kmp_compile,
    .free_state = classic_tables_free,
    .scan = classic_scan,
};
