/* Rabin and Karp's search: a hash rolls along the text, and a window whose hash is the needle's is
 * compared with it. */
#include "base/memory.h"
#include "engine/classic.h"

struct fingerprint {
    uint64_t hash;
    uint64_t first_weight;
};

static void *build_fingerprint(const struct letter_rule *rule, const struct needle *needle)
{
    struct fingerprint *fingerprint = memory_allocate(1, sizeof *fingerprint);
    fingerprint->hash = rolling_hash(rule, needle->letters, needle->length);
    fingerprint->first_weight = rolling_weight(needle->length);
    return fingerprint;
}

static void rabin_karp_scan_needle(const void *state, void *scratch, size_t index,
                                   const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    const struct classic_tables *tables = state;
    const struct fingerprint *wanted = tables->of_needle[index];
    const struct letter_rule *rule = tables->classic.query->rule;
    const struct needle *needle = &tables->classic.query->needles[index];
    const size_t last = needle->length - 1;
    const size_t to = classic_starts_end(scan, needle->length);
    if (scan->from >= to)
        return;
    uint64_t hash = rolling_hash(rule, scan->text + scan->from, last);
    for (size_t start = scan->from; start < to && !hits->overflowed; start++) {
        hash = rolling_append(hash, rule->fold[scan->text[start + last]]);
        if (hash == wanted->hash)
            classic_check_exact(rule, needle, scan, start, hits);
        hash -= wanted->first_weight * rule->fold[scan->text[start]];
    }
}

static void *rabin_karp_compile(const struct query *query, const struct simd_kernels *kernels,
                                struct fault *fault)
{
    (void)kernels;
    (void)fault;
    return classic_tables_create(query, rabin_karp_scan_needle, build_fingerprint);
}

const struct engine engine_rabin_karp = {
    .name = "rabin-karp",
    .refusal = classic_refuse_all_but_plain,
    .compile = rabin_karp_compile,
    .free_state = classic_tables_free,
    .scan = classic_scan,
};
