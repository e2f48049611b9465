/* A deterministic automaton per needle, over the needle's own letters: one look-up per text letter.
 * Its state is how many of the needle's letters are matched. */
#include <string.h>

#include "base/memory.h"
#include "engine/classic.h"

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

static void dfa_scan_needle(const void *state, void *scratch, size_t index, const struct scan *scan,
                            struct hit_list *hits)
{
    (void)scratch;
    const struct classic_tables *tables = state;
    const struct dfa *dfa = tables->of_needle[index];
    const struct needle *needle = &tables->classic.query->needles[index];
    const size_t width = dfa->classes.highest + 1U;
    const size_t end = size_min(scan->to + needle->length - 1, scan->length);
    size_t matched = 0;
    for (size_t at = scan->from; at < end && !hits->overflowed; at++) {
        matched = dfa->next[matched * width + dfa->classes.of_byte[scan->text[at]]];
        if (matched == needle->length)
            classic_add_exact(needle, at + 1 - matched, hits);
    }
}

static const char *dfa_refusal(const struct query *query)
{
    const char *refusal = classic_refuse_all_but_plain(query);
    size_t bytes = 0;
    for (size_t index = 0; index < query->needle_count && refusal == NULL; index++) {
        struct letter_classes classes;
        bytes += measure_dfa(query->rule, &query->needles[index], &classes);
        if (bytes > MOST_TABLE_BYTES)
            refusal = "its tables for these patterns would take more than 512 MiB";
    }
    return refusal;
}

static void *dfa_compile(const struct query *query, const struct simd_kernels *kernels,
                         struct fault *fault)
{
    (void)kernels;
    (void)fault;
    return classic_tables_create(query, dfa_scan_needle, build_dfa);
}

const struct engine engine_dfa = {
    .name = "dfa",
    .refusal = dfa_refusal,
    .compile = dfa_compile,
    .free_state = classic_tables_free,
    .scan = classic_scan,
};
