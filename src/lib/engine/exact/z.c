/* The Z algorithm: how long a prefix of the needle starts at each place, first in the needle itself
 * and then in the text. O(n + m) per needle. */
#include "base/memory.h"
#include "engine/classic.h"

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
    struct z_pass pass = {needle, rule->fold, prefixes, needle->letters, needle->length, 0, 0};
    prefixes[0] = needle->length;
    for (size_t start = 1; start < needle->length; start++)
        prefixes[start] = (uint32_t)prefix_at(&pass, start);
    return prefixes;
}

static void z_scan_needle(const void *state, void *scratch, size_t index, const struct scan *scan,
                          struct hit_list *hits)
{
    (void)scratch;
    const struct classic_tables *tables = state;
    struct z_pass pass = {
        .needle = &tables->classic.query->needles[index],
        .fold = tables->classic.query->rule->fold,
        .prefixes = tables->of_needle[index],
        .text = scan->text,
        .length = scan->length,
    };
    const size_t to = classic_starts_end(scan, pass.needle->length);
    for (size_t start = scan->from; start < to && !hits->overflowed; start++)
        if (prefix_at(&pass, start) == pass.needle->length)
            classic_add_exact(pass.needle, start, hits);
}

static void *z_compile(const struct query *query, const struct simd_kernels *kernels,
                       struct fault *fault)
{
    (void)kernels;
    (void)fault;
    return classic_tables_create(query, z_scan_needle, build_prefixes);
}

const struct engine engine_z = {
    .name = "z",
    .refusal = classic_refuse_all_but_plain,
    .compile = z_compile,
    .free_state = classic_tables_free,
    .scan = classic_scan,
};
