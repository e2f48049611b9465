/* Holds every key of every segment of every needle. A bitmap rejects most of the text's keys. For
 * the rest, a chained hash table gives the needles and offsets that have a key with the same
 * hash. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/filter/seed_shape.h"
#include "simd/simd.h"

struct seed_entry {
    uint32_t hash;
    uint32_t next; /* in the same bucket; entries count from 1 */
    uint32_t needle;
    uint32_t offset; /* of the key in its needle */
};

struct seed_table {
    struct seed_shape shape;
    struct seed_codes codes;
    struct key_shape keys;
    bool hole; /* the keys are the two outer thirds, with the middle masked out */
    size_t largest_offset;
    uint8_t *segment_lengths; /* by needle */
    uint32_t *bitmap;
    uint32_t *buckets; /* the first entry, by the top bits of the hash; 0 for none */
    unsigned bucket_shift;
    struct seed_entry *entries;
    size_t entry_count;
    size_t entry_capacity;
};

/* A shape by thirds needs two tables. The one with `hole` has the keys made of the outer thirds,
 * and the other has the rest. For any other shape, `hole` is false. */
void seed_table_build(struct seed_table *table, const struct query *query, struct seed_shape shape,
                      bool hole);
void seed_table_free(struct seed_table *table);

/* The size in bytes of the bitmap for this many keys. */
size_t seed_table_bitmap_size(double keys);
