/* For one segment of the guides' cores, lists the guides that each key is near. There is no
 * hashing: a key is an index into a bitmap, and the number of set bits before it is the index of
 * its first entry. */
#pragma once

#include "engine/filter/packed.h"
#include "engine/filter/site_shape.h"

struct site_entry {
    uint32_t needle;
    uint32_t next; /* another entry of the same key, or 0 */
};

struct site_table {
    uint64_t *bitmap;
    uint32_t *bits_before; /* for each word of the bitmap, the set bits in all earlier words */
    struct site_entry *entries;
};

void site_table_build(struct site_table *table, const struct query *query,
                      const struct site_shape *shape, unsigned segment);
void site_table_free(struct site_table *table);

static inline bool site_table_has(const struct site_table *table, uint32_t key)
{
    return (table->bitmap[key / 64] >> key % 64 & 1) != 0;
}

/* The index of the key's first entry. The key must be in the table. */
static inline uint32_t site_table_first(const struct site_table *table, uint32_t key)
{
    const uint64_t before = table->bitmap[key / 64] & (((uint64_t)1 << key % 64) - 1);
    return table->bits_before[key / 64] + word_count_bits(before);
}
