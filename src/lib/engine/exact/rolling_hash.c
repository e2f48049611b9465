/* The engines that roll a hash along the text. */
#include "base/memory.h"
#include "engine/engine.h"

/* A polynomial hash of folded letters, modulo 2^64. Its high bits are the well-mixed ones. */
#define ROLLING_BASE 0x9e3779b97f4a7c15U

static inline uint64_t rolling_append(uint64_t hash, uint8_t letter)
{
    return (hash + letter) * ROLLING_BASE;
}

static uint64_t rolling_hash(const struct letter_rule *rule, const uint8_t *letters, size_t length)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < length; at++)
        hash = rolling_append(hash, rule->fold[letters[at]]);
    return hash;
}

/* The factor that the first of `length` letters has in their hash, for rolling that letter out. */
static uint64_t rolling_weight(size_t length)
{
    uint64_t weight = 1;
    for (size_t at = 0; at < length; at++)
        weight *= ROLLING_BASE;
    return weight;
}

/* Rabin and Karp's search takes one needle at a time, and compares it with each window that has its
 * hash. */
static void rabin_karp_scan_needle(const struct engine_state *state, void *scratch, size_t index,
                                   const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    const struct letter_rule *rule = state->query->rule;
    const struct needle *needle = &state->query->needles[index];
    const size_t last = needle->length - 1;
    const size_t to = engine_starts_end(scan, needle->length);
    if (scan->from >= to)
        return;
    const uint64_t wanted = rolling_hash(rule, needle->letters, needle->length);
    const uint64_t first_weight = rolling_weight(needle->length);
    uint64_t hash = rolling_hash(rule, scan->text + scan->from, last);
    for (size_t start = scan->from; start < to && !hits->overflowed; start++) {
        hash = rolling_append(hash, rule->fold[scan->text[start + last]]);
        if (hash == wanted)
            engine_check_exact(rule, needle, scan, start, hits);
        hash -= first_weight * rule->fold[scan->text[start]];
    }
}

const struct engine engine_rabin_karp = {
    .name = "rabin-karp",
    .refusal = engine_refuse_all_but_plain,
    .scan_needle = rabin_karp_scan_needle,
};

/* The k-mer engine takes all needles in one pass. A hash table holds each one's first k letters,
 * and every k-mer of the text is looked up. k is the shortest needle's length, up to 32. */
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
    struct engine_state base;
    size_t key_length;
    unsigned bucket_shift;
    uint32_t *buckets;
    struct kmer_entry *entries;
};

static bool kmer_compile(void *state, struct fault *fault)
{
    (void)fault;
    struct kmer_table *const table = state;
    const struct query *const query = table->base.query;
    unsigned bits = FEWEST_BUCKET_BITS;
    while (((size_t)1 << bits) < 2 * query->needle_count)
        bits++;
    table->key_length = LONGEST_KEY;
    table->bucket_shift = 64 - bits;
    table->buckets = memory_zeroed((size_t)1 << bits, sizeof *table->buckets);
    table->entries = memory_allocate(query->needle_count, sizeof *table->entries);
    for (size_t index = 0; index < query->needle_count; index++)
        table->key_length = size_min(table->key_length, query->needles[index].length);
    for (size_t index = 0; index < query->needle_count; index++) {
        const uint64_t hash =
            rolling_hash(query->rule, query->needles[index].letters, table->key_length);
        uint32_t *const bucket = &table->buckets[hash >> table->bucket_shift];
        table->entries[index] = (struct kmer_entry){(uint32_t)hash, *bucket};
        *bucket = (uint32_t)index + 1;
    }
    return true;
}

static void kmer_release(void *state)
{
    struct kmer_table *table = state;
    memory_free(table->buckets);
    memory_free(table->entries);
}

static inline void look_up(const struct kmer_table *table, uint64_t hash, const struct scan *scan,
                           size_t start, struct hit_list *hits)
{
    const struct query *query = table->base.query;
    for (uint32_t link = table->buckets[hash >> table->bucket_shift]; link != 0;
         link = table->entries[link - 1].next)
        if (table->entries[link - 1].hash == (uint32_t)hash)
            engine_check_exact(query->rule, &query->needles[link - 1], scan, start, hits);
}

static bool kmer_scan(const void *state, void *scratch, const struct scan *scan,
                      struct hit_list *hits, struct fault *fault)
{
    (void)scratch;
    (void)fault;
    const struct kmer_table *table = state;
    const struct letter_rule *rule = table->base.query->rule;
    const size_t to = engine_starts_end(scan, table->key_length);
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
    .refusal = engine_refuse_all_but_plain,
    .state_size = sizeof(struct kmer_table),
    .compile = kmer_compile,
    .release = kmer_release,
    .scan = kmer_scan,
};
