#include "engine/filter/seed_table.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/neighbourhood.h"

enum {
    /* The first four are sizes of the bitmap, as log2 of its number of 32-bit words. */
    FEWEST_WORD_BITS = 12,
    NEAREST_WORD_BITS = 13, /* fits the first-level cache */
    CACHED_WORD_BITS = 18,  /* a bitmap of a mebibyte still shares the second-level cache */
    MOST_WORD_BITS = 22,
    LOOK_AHEAD = 16, /* entries by which link_entries prefetches */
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

/* Adds the keys at `count` consecutive offsets of a segment with no errors or ambiguity. There is
 * just one key per offset, so each is made by shifting a letter into the one before. */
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

static void add_thirds(struct seed_table *table, const uint8_t *letters, size_t index,
                       size_t offset, unsigned radius)
{
    const uint64_t mask = (uint64_t)table->keys.high_mask << 32 | table->keys.low_mask;
    const unsigned third = seed_third(table->shape);
    for (size_t at = offset; at < offset + table->shape.stride; at++) {
        const uint64_t all = seed_pack(letters + at, table->shape.letters);
        if (radius > 0 || !table->hole)
            add_entry(table, all & mask, index, at);
        if (radius > 0 && !table->hole)
            add_entry(table, all >> 2 * third, index, at + third);
    }
    table->largest_offset = size_max(table->largest_offset, offset + table->shape.stride + third);
}

static void add_needle(struct seed_table *table, const struct query *query, size_t index,
                       struct seed_segments segments, struct neighbourhood *near)
{
    const struct needle *needle = &query->needles[index];
    table->segment_lengths[index] = (uint8_t)segments.length;
    for (size_t segment = 0, from = 0; segment < segments.count; segment++) {
        const size_t offset = seed_segments_next(&table->codes, needle, &segments, segment, from);
        const size_t length = seed_segment_length(&segments, segment);
        const unsigned radius =
            segment + 1 < segments.count ? table->shape.radius : segments.last_radius;
        from = offset + length;
        if (table->shape.by_thirds) {
            add_thirds(table, needle->letters, index, offset, radius);
            continue;
        }
        table->largest_offset = size_max(table->largest_offset, offset + table->shape.stride - 1);
        const size_t plain_keys =
            radius == 0 && segments.ambiguity == 0
                ? size_min(size_sub_or_zero(length + 1, table->shape.letters), table->shape.stride)
                : 0;
        add_plain_keys(table, needle->letters, index, offset, plain_keys);
        for (size_t skipped = plain_keys; skipped < table->shape.stride; skipped++) {
            neighbourhood_list(
                near, (struct span){needle->letters + offset + skipped, length - skipped}, radius);
            for (size_t key = 0; key < near->count; key++)
                add_entry(table, near->keys[key], index, offset + skipped);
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
    /* Entries are pushed in reverse, so that each bucket lists its needles in order. Their hits
     * then need little sorting. */
    for (size_t number = table->entry_count; --number > 0;) {
        const uint32_t soon = table->entries[size_sub_or_zero(number, LOOK_AHEAD)].hash;
        __builtin_prefetch(&table->buckets[soon >> bucket_shift]);
        __builtin_prefetch(&table->bitmap[soon >> word_shift]);
        struct seed_entry *entry = &table->entries[number];
        entry->next = table->buckets[entry->hash >> bucket_shift];
        table->buckets[entry->hash >> bucket_shift] = (uint32_t)number;
        table->bitmap[entry->hash >> word_shift] |= key_bits(entry->hash, word_shift);
    }
}

/* Guesses the number of entries from the first needle, as large sets are mostly of one length. The
 * array grows if the guess is too low. */
static void reserve_entries(struct seed_table *table, const struct query *query)
{
    struct seed_segments segments;
    if (query->needle_count == 0 ||
        !seed_segments_cut(query, &table->codes, table->shape, query->needles, &segments))
        return;
    const size_t per_offset = table->shape.by_thirds && !table->hole ? 2 : 1;
    table->entry_capacity =
        1 + size_min((size_t)segments.keys, per_offset * table->shape.stride * segments.count) *
                query->needle_count;
    table->entries = memory_large(table->entry_capacity, sizeof *table->entries);
}

static uint64_t key_mask(const struct seed_table *table)
{
    const unsigned bits = table->codes.bits;
    const unsigned third_bits = table->shape.by_thirds ? bits * seed_third(table->shape) : 0;
    const uint64_t all = UINT64_MAX >> (64 - bits * table->shape.letters);
    return table->hole ? all & ~(all >> third_bits & all << third_bits) : all >> third_bits;
}

void seed_table_build(struct seed_table *table, const struct query *query, struct seed_shape shape,
                      bool hole)
{
    *table = (struct seed_table){.shape = shape, .hole = hole};
    seed_codes_init(&table->codes, query->rule);
    const uint64_t mask = key_mask(table);
    table->keys = (struct key_shape){(uint32_t)mask, (uint32_t)(mask >> 32),
                                     table->codes.bits * shape.stride, 0};
    struct neighbourhood near = {&table->codes, shape.letters, .gaps = query->options.gaps};
    table->segment_lengths = memory_allocate(query->needle_count, sizeof *table->segment_lengths);
    reserve_entries(table, query);
    /* Entry 0 is a dummy, so that 0 can end a chain. */
    add_entry(table, 0, 0, 0);
    struct seed_segments segments = {0};
    for (size_t index = 0; index < query->needle_count; index++) {
        const struct needle *const needle = &query->needles[index];
        if (index == 0 || !needles_are_alike(needle, needle - 1))
            seed_segments_cut(query, &table->codes, shape, needle, &segments);
        add_needle(table, query, index, segments, &near);
    }
    neighbourhood_free(&near);
    link_entries(table);
}

void seed_table_free(struct seed_table *table)
{
    memory_free(table->segment_lengths);
    memory_free(table->bitmap);
    memory_free(table->buckets);
    memory_free(table->entries);
}
