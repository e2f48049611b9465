#include "engine/filter/seed_table.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"

enum {
    FEWEST_WORD_BITS = 12,
    NEAREST_WORD_BITS = 13, /* fits the first-level cache */
    CACHED_WORD_BITS = 18,  /* a bitmap of a mebibyte still shares the second-level cache */
    MOST_WORD_BITS = 22,
    LOOK_AHEAD = 16,
};

/* The keys of one segment at one offset, while they are being listed. */
struct neighbourhood {
    const struct seed_table *table;
    const uint8_t *letters;
    size_t length;
    bool gaps;
    uint64_t *keys; /* the second half is room to sort */
    size_t count;
    size_t capacity;
};

/* A key in the making: `filled` letters of text, aligned to `used` letters of the segment. */
struct partial_key {
    uint64_t key;
    unsigned filled;
    unsigned used;
    unsigned errors_left;
};

static void add_entry(struct seed_table *table, uint64_t key, size_t index, size_t offset)
{
    if (table->entry_count == table->entry_capacity) {
        if (table->entry_count >= UINT32_MAX / 2)
            memory_exhausted();
        table->entries = memory_grow(table->entries, &table->entry_capacity, table->entry_count + 1,
                                     sizeof *table->entries);
    }
    table->entries[table->entry_count++] =
        (struct seed_entry){key_hash(key), 0, (uint32_t)index, (uint32_t)offset};
}

/* With no error left, a letter that stands for one base leaves no choice. */
static inline struct partial_key follow_plain_letters(const struct neighbourhood *near,
                                                      struct partial_key part)
{
    const size_t letters = part.errors_left == 0 ? near->table->shape.letters : 0;
    for (; part.filled < letters && part.used < near->length; part.filled++, part.used++) {
        const unsigned set = near->table->codes.sets[near->letters[part.used]];
        if (set == 0 || (set & (set - 1)) != 0)
            break;
        part.key |= (uint64_t)__builtin_ctz(set) << 2 * part.filled;
    }
    return part;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a key's letters and errors */
static void list_keys(struct neighbourhood *near, struct partial_key part)
{
    part = follow_plain_letters(near, part);
    if (part.filled == near->table->shape.letters) {
        if (near->count == near->capacity)
            near->keys =
                memory_grow(near->keys, &near->capacity, near->count + 1, 2 * sizeof *near->keys);
        near->keys[near->count++] = part.key;
        return;
    }
    const bool within = part.used < near->length;
    const bool may_gap = near->gaps && part.errors_left > 0 && within;
    const unsigned set = within ? near->table->codes.sets[near->letters[part.used]] : BASE_ANY;
    for (unsigned code = 0; code < 4; code++) {
        const uint64_t key = part.key | (uint64_t)code << 2 * part.filled;
        const unsigned cost = (set >> code & 1) ^ 1;
        if (cost <= part.errors_left)
            list_keys(near, (struct partial_key){key, part.filled + 1, part.used + 1,
                                                 part.errors_left - cost});
        if (may_gap && part.filled > 0)
            list_keys(near,
                      (struct partial_key){key, part.filled + 1, part.used, part.errors_left - 1});
    }
    if (may_gap)
        list_keys(near,
                  (struct partial_key){part.key, part.filled, part.used + 1, part.errors_left - 1});
}

static void add_neighbourhood(struct seed_table *table, struct neighbourhood *near, unsigned radius,
                              size_t index, size_t offset)
{
    near->count = 0;
    list_keys(near, (struct partial_key){.errors_left = radius});
    if (near->gaps)
        sort_numbers(near->keys, near->keys + near->count, near->count);
    for (size_t key = 0; key < near->count; key++) {
        if (key == 0 || near->keys[key] != near->keys[key - 1])
            add_entry(table, near->keys[key], index, offset);
    }
}

/* Keys that stand for themselves alone roll from one offset to the next. */
static void add_plain_keys(struct seed_table *table, const uint8_t *letters, size_t index,
                           size_t offset, size_t count)
{
    const unsigned bits = table->codes.bits;
    const unsigned width = table->shape.letters;
    uint64_t key = 0;
    for (size_t at = 0; count > 0 && at < width + count - 1; at++) {
        const uint8_t letter = letters[offset + at];
        const uint64_t code =
            bits == 2 ? table->codes.of_nibble[letter % 16] : letter | table->codes.ignored_bits;
        key = key >> bits | code << bits * (width - 1);
        if (at + 1 >= width)
            add_entry(table, key, index, offset + at + 1 - width);
    }
}

static void add_needle(struct seed_table *table, const struct query *query, size_t index,
                       struct neighbourhood *near)
{
    const struct needle *needle = &query->needles[index];
    struct seed_segments segments;
    seed_segments_cut(query, &table->codes, table->shape, needle, &segments);
    table->segment_lengths[index] = (uint8_t)segments.length;
    for (size_t segment = 0, from = 0; segment < segments.count; segment++) {
        const size_t offset = seed_segments_next(&table->codes, needle, &segments, segment, from);
        const size_t length = seed_segment_length(&segments, segment);
        const unsigned radius =
            segment + 1 < segments.count ? table->shape.radius : segments.last_radius;
        from = offset + length;
        table->largest_offset = size_max(table->largest_offset, offset + table->shape.stride - 1);
        const size_t plain_keys =
            radius == 0 && segments.ambiguity == 0
                ? size_min(size_sub_or_zero(length + 1, table->shape.letters), table->shape.stride)
                : 0;
        add_plain_keys(table, needle->letters, index, offset, plain_keys);
        for (size_t skipped = plain_keys; skipped < table->shape.stride; skipped++) {
            near->letters = needle->letters + offset + skipped;
            near->length = length - skipped;
            add_neighbourhood(table, near, radius, index, offset + skipped);
        }
    }
}

static unsigned bits_to_count(double items, unsigned fewest, unsigned most)
{
    unsigned bits = fewest;
    while (bits < most && (double)((uint64_t)1 << bits) < items)
        bits++;
    return bits;
}

/* A sparse bitmap raises fewer false alarms, but a denser one is better if it fits a nearer cache.
 */
static unsigned bitmap_word_bits(double keys)
{
    const unsigned cached = keys <= (2 << NEAREST_WORD_BITS) ? NEAREST_WORD_BITS : CACHED_WORD_BITS;
    return bits_to_count(keys / 4, bits_to_count(keys, FEWEST_WORD_BITS, cached), MOST_WORD_BITS);
}

size_t seed_table_bitmap_size(double keys)
{
    return sizeof(uint32_t) << bitmap_word_bits(keys);
}

static void link_entries(struct seed_table *table)
{
    const unsigned word_shift = 32 - bitmap_word_bits((double)table->entry_count);
    const unsigned bucket_shift = 32 - bits_to_count((double)table->entry_count, 8, 30);
    table->keys.word_shift = word_shift;
    table->bucket_shift = bucket_shift;
    table->bitmap = memory_table((size_t)1 << (32 - word_shift), sizeof *table->bitmap);
    table->buckets = memory_table((size_t)1 << (32 - bucket_shift), sizeof *table->buckets);
    for (size_t number = 1; number < table->entry_count; number++) {
        const uint32_t soon =
            table->entries[size_min(number + LOOK_AHEAD, table->entry_count - 1)].hash;
        __builtin_prefetch(&table->buckets[soon >> bucket_shift]);
        __builtin_prefetch(&table->bitmap[soon >> word_shift]);
        struct seed_entry *entry = &table->entries[number];
        entry->next = table->buckets[entry->hash >> bucket_shift];
        table->buckets[entry->hash >> bucket_shift] = (uint32_t)number;
        table->bitmap[entry->hash >> word_shift] |= key_bits(entry->hash, word_shift);
    }
}

/* Large sets are mostly of one length, so the first needle speaks for all. */
static void reserve_entries(struct seed_table *table, const struct query *query)
{
    struct seed_segments segments;
    if (query->needle_count == 0 ||
        !seed_segments_cut(query, &table->codes, table->shape, query->needles, &segments))
        return;
    table->entry_capacity =
        1 +
        size_min((size_t)segments.keys, table->shape.stride * segments.count) * query->needle_count;
    table->entries = memory_table(table->entry_capacity, sizeof *table->entries);
}

void seed_table_build(struct seed_table *table, const struct query *query, struct seed_shape shape)
{
    *table = (struct seed_table){.shape = shape};
    seed_codes_init(&table->codes, query->rule);
    const uint64_t mask = UINT64_MAX >> (64 - table->codes.bits * shape.letters);
    table->keys = (struct key_shape){(uint32_t)mask, (uint32_t)(mask >> 32),
                                     table->codes.bits * shape.stride, 0};
    struct neighbourhood near = {.table = table, .gaps = query->options.gaps};
    table->segment_lengths = memory_allocate(query->needle_count, sizeof *table->segment_lengths);
    reserve_entries(table, query);
    add_entry(table, 0, 0, 0);
    for (size_t index = 0; index < query->needle_count; index++)
        add_needle(table, query, index, &near);
    free(near.keys);
    link_entries(table);
}

void seed_table_free(struct seed_table *table)
{
    free(table->segment_lengths);
    free(table->bitmap);
    free(table->buckets);
    free(table->entries);
}
