/* All needles in one pass: a hash table holds each one's first k letters, and every k-mer of the
 * text is looked up. k is the shortest needle's length, up to 32. */

#include "base/memory.h"
#include "engine/classic.h"

enum {
    LONGEST_KEY = 32,
    FEWEST_BUCKET_BITS = 12, /* so that with few needles, nearly every look-up finds nothing */
};

/* One per needle. Links count needles from 1; 0 ends a chain. */
struct kmer_entry {
    uint32_t hash; /* its low half; the high bits chose the bucket */
    uint32_t next;
};

struct kmer_table {
    const struct query *query;
    size_t key_length;
    unsigned bucket_shift;
    uint32_t *buckets;
    struct kmer_entry *entries;
};

static void *kmer_compile(const struct query *query, const struct simd_kernels *kernels,
                          struct fault *fault)
{
    (void)kernels;
    (void)fault;
    unsigned bits = FEWEST_BUCKET_BITS;
    while (((size_t)1 << bits) < 2 * query->needle_count)
        bits++;
    struct kmer_table *table = memory_allocate(1, sizeof *table);
    *table = (struct kmer_table){
        .query = query,
        .key_length = LONGEST_KEY,
        .bucket_shift = 64 - bits,
        .buckets = memory_zeroed((size_t)1 << bits, sizeof *table->buckets),
        .entries = memory_allocate(query->needle_count, sizeof *table->entries),
    };
    for (size_t index = 0; index < query->needle_count; index++)
        table->key_length = size_min(table->key_length, query->needles[index].length);
    for (size_t index = 0; index < query->needle_count; index++) {
        const uint64_t hash =
            rolling_hash(query->rule, query->needles[index].letters, table->key_length);
        uint32_t *const bucket = &table->buckets[hash >> table->bucket_shift];
        table->entries[index] = (struct kmer_entry){(uint32_t)hash, *bucket};
        *bucket = (uint32_t)index + 1;
    }
    return table;
}

static void kmer_free(void *state)
{
    struct kmer_table *table = state;
    memory_free(table->buckets);
    memory_free(table->entries);
    memory_free(table);
}

static inline void look_up(const struct kmer_table *table, uint64_t hash, const struct scan *scan,
                           size_t start, struct hit_list *hits)
{
    const struct query *query = table->query;
    for (uint32_t link = table->buckets[hash >> table->bucket_shift]; link != 0;
         link = table->entries[link - 1].next)
        if (table->entries[link - 1].hash == (uint32_t)hash)
            classic_check_exact(query->rule, &query->needles[link - 1], scan, start, hits);
}

static bool kmer_scan(const void *state, void *scratch, const struct scan *scan,
                      struct hit_list *hits, struct fault *fault)
{
    (void)scratch;
    (void)fault;
    const struct kmer_table *table = state;
    const struct letter_rule *rule = table->query->rule;
    const size_t to = classic_starts_end(scan, table->key_length);
    if (scan->from >= to)
        return true;
    const uint64_t first_weight = rolling_weight(table->key_length);
    uint64_t hash = rolling_hash(rule, scan->text + scan->from, table->key_length - 1);
    for (size_t start = scan->from; start < to && !hits->overflowed; start++) {
        hash = rolling_append(hash, rule->fold[scan->text[start + table->key_length - 1]]);
        look_up(table, hash, scan, start, hits);
        hash -= first_weight * rule->fold[scan->text[start]];
    }
    return true;
}

const struct engine engine_kmer = {
    .name = "kmer",
    .refusal = classic_refuse_all_but_plain,
    .compile = kmer_compile,
    .free_state = kmer_free,
    .scan = kmer_scan,
};
