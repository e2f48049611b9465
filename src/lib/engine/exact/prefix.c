/* The engines that read each letter of the text once, and keep track of how long a prefix of the
 * needle matches there. Each takes one exact, plain needle at a time. */
#include <string.h>

#include "base/memory.h"
#include "engine/engine.h"

/* A deterministic automaton per needle, over the needle's own letters: one look-up per text letter.
 * Its state is how many of the needle's letters are matched. */

#define MOST_TABLE_BYTES (512 * MIB)

struct dfa {
    struct letter_classes classes;
    uint32_t next[]; /* [state][class] */
};

/* Fills in the needle's letter classes, and returns the size of its automaton in bytes. */
static size_t measure_dfa(const struct letter_rule *rule, const struct needle *needle,
                          struct letter_classes *classes)
{
    *classes = (struct letter_classes){0};
    letter_classes_add(classes, rule, needle->letters, needle->length);
    return sizeof(struct dfa) +
           ((size_t)needle->length + 1) * (classes->highest + 1U) * sizeof(uint32_t);
}

/* A state's row is a copy of its longest border's row, except that the needle's next letter leads
 * to the next state. */
static void *build_dfa(const struct letter_rule *rule, const struct needle *needle)
{
    struct letter_classes classes;
    struct dfa *dfa = memory_zeroed(1, measure_dfa(rule, needle, &classes));
    const size_t width = classes.highest + 1U;
    size_t border = 0;
    dfa->classes = classes;
    for (uint32_t state = 0; state < needle->length; state++) {
        uint32_t *const row = dfa->next + state * width;
        const uint8_t column = classes.of_byte[needle->letters[state]];
        border = dfa->next[border * width + column];
        row[column] = state + 1;
        memcpy(row + width, dfa->next + border * width, width * sizeof *row);
    }
    return dfa;
}

static void dfa_scan_needle(const struct engine_state *state, void *scratch, size_t index,
                            const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    const struct dfa *dfa = state->tables[index];
    const struct needle *needle = &state->query->needles[index];
    const size_t width = dfa->classes.highest + 1U;
    const size_t end = size_min(scan->to + needle->length - 1, scan->length);
    size_t matched = 0;
    for (size_t at = scan->from; at < end && !hits->overflowed; at++) {
        matched = dfa->next[matched * width + dfa->classes.of_byte[scan->text[at]]];
        if (matched == needle->length)
            engine_add_exact(needle, at + 1 - matched, hits);
    }
}

static const char *dfa_refusal(const struct query *query)
{
    const char *refusal = engine_refuse_all_but_plain(query);
    size_t bytes = 0;
    for (size_t index = 0; index < query->needle_count && refusal == NULL; index++) {
        struct letter_classes classes;
        bytes += measure_dfa(query->rule, &query->needles[index], &classes);
        if (bytes > MOST_TABLE_BYTES)
            refusal = "its tables for these patterns would take more than 512 MiB";
    }
    return refusal;
}

const struct engine engine_dfa = {
    .name = "dfa",
    .refusal = dfa_refusal,
    .build_table = build_dfa,
    .scan_needle = dfa_scan_needle,
};

/* Knuth, Morris and Pratt's search, which never goes back in the text: O(n + m) per needle. */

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

static void kmp_scan_needle(const struct engine_state *state, void *scratch, size_t index,
                            const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    const uint32_t *const borders = state->tables[index];
    const uint8_t *const fold = state->query->rule->fold;
    const struct needle *needle = &state->query->needles[index];
    const size_t to = engine_starts_end(scan, needle->length);
    uint32_t matched = 0;
    for (size_t at = scan->from; at - matched < to && !hits->overflowed; at++) {
        matched = advance(needle->letters, borders, matched, fold[scan->text[at]]);
        if (matched == needle->length) {
            engine_add_exact(needle, at + 1 - matched, hits);
            matched = borders[matched];
        }
    }
}

const struct engine engine_kmp = {
    .name = "kmp",
    .refusal = engine_refuse_all_but_plain,
    .build_table = build_borders,
    .scan_needle = kmp_scan_needle,
};

/* The Z algorithm: how long a prefix of the needle starts at each place, first in the needle itself
 * and then in the text. O(n + m) per needle. */

/* A pass from left to right. Of its matches so far, [leader, reach) is the one that ends
 * furthest. */
struct z_pass {
    const struct needle *needle;
    const uint8_t *fold;
    const uint32_t *prefixes;
    const uint8_t *text;
    size_t length;
    size_t leader;
    size_t reach;
};

static inline size_t prefix_at(struct z_pass *pass, size_t start)
{
    const size_t covered = size_sub_or_zero(pass->reach, start);
    if (covered > 0 && pass->prefixes[start - pass->leader] < covered)
        return pass->prefixes[start - pass->leader];
    const size_t most = size_min(pass->needle->length, pass->length - start);
    size_t count = covered;
    while (count < most && pass->needle->letters[count] == pass->fold[pass->text[start + count]])
        count++;
    pass->leader = start;
    pass->reach = start + count;
    return count;
}

static void *build_prefixes(const struct letter_rule *rule, const struct needle *needle)
{
    uint32_t *const prefixes = memory_allocate(needle->length, sizeof *prefixes);
    struct z_pass pass = {.needle = needle,
                          .fold = rule->fold,
                          .prefixes = prefixes,
                          .text = needle->letters,
                          .length = needle->length};
    prefixes[0] = needle->length;
    for (size_t start = 1; start < needle->length; start++)
        prefixes[start] = (uint32_t)prefix_at(&pass, start);
    return prefixes;
}

static void z_scan_needle(const struct engine_state *state, void *scratch, size_t index,
                          const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    struct z_pass pass = {
        .needle = &state->query->needles[index],
        .fold = state->query->rule->fold,
        .prefixes = state->tables[index],
        .text = scan->text,
        .length = scan->length,
    };
    const size_t to = engine_starts_end(scan, pass.needle->length);
    for (size_t start = scan->from; start < to && !hits->overflowed; start++)
        if (prefix_at(&pass, start) == pass.needle->length)
            engine_add_exact(pass.needle, start, hits);
}

const struct engine engine_z = {
    .name = "z",
    .refusal = engine_refuse_all_but_plain,
    .build_table = build_prefixes,
    .scan_needle = z_scan_needle,
};
