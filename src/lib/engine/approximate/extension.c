/* The common extension of two suffixes is the least value of the LCP array between their ranks. The
 * suffix array is built by prefix doubling, since libdivsufsort is an optional dependency. Range
 * minima come from a sparse table over blocks of the LCP array, which keeps the table small. */
#include "engine/approximate/extension.h"

#include <stdbool.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"

enum {
    FIELD_BITS = 21, /* holds any offset or rank in a pattern */
    BLOCK = 16,
};

struct extension_table {
    uint32_t *ranks;
    uint32_t *shared;       /* by rank: letters in common with the suffix ranked before */
    uint32_t *since_start;  /* the least of `shared` from its block's start up to this rank */
    uint32_t *until_end;    /* the least from this rank up to its block's end */
    uint32_t *block_minima; /* level k: the least over 2^k blocks */
    size_t blocks;
};

static size_t suffix_of(uint64_t key)
{
    return (size_t)(key & (((uint64_t)1 << FIELD_BITS) - 1));
}

static uint32_t least(uint32_t left, uint32_t right)
{
    return left < right ? left : right;
}

/* Fills `ranks`, and leaves the sorted suffixes in the low bits of `keys`. */
static void rank_suffixes(const uint8_t *letters, size_t length, uint32_t *ranks, uint64_t *keys)
{
    for (size_t at = 0; at < length; at++)
        ranks[at] = letters[at];
    for (size_t known = 1, distinct = 0; distinct < length; known *= 2) {
        for (size_t at = 0; at < length; at++) {
            const uint64_t next = at + known < length ? ranks[at + known] + 1 : 0;
            keys[at] = ((uint64_t)ranks[at] << FIELD_BITS | next) << FIELD_BITS | at;
        }
        sort_numbers(keys, keys + length, length);
        distinct = 0;
        for (size_t place = 0; place < length; place++) {
            distinct += place == 0 || keys[place] >> FIELD_BITS != keys[place - 1] >> FIELD_BITS;
            ranks[suffix_of(keys[place])] = (uint32_t)(distinct - 1);
        }
    }
}

/* Kasai's algorithm. */
static void find_shared(const struct extension_table *table, const uint8_t *letters, size_t length,
                        const uint64_t *keys)
{
    size_t shared = 0;
    for (size_t at = 0; at < length; at++) {
        const size_t rank = table->ranks[at];
        const size_t other = rank > 0 ? suffix_of(keys[rank - 1]) : length;
        shared = rank > 0 ? size_sub_or_zero(shared, 1) : 0;
        while (size_max(at, other) + shared < length &&
               letters[at + shared] == letters[other + shared])
            shared++;
        table->shared[rank] = (uint32_t)shared;
    }
}

static void find_minima(const struct extension_table *table)
{
    const size_t places = table->blocks * BLOCK;
    for (size_t place = 0; place < places; place++) {
        const size_t mirror = places - 1 - place;
        const bool edge = place % BLOCK == 0;
        table->since_start[place] =
            least(table->shared[place], edge ? UINT32_MAX : table->since_start[place - 1]);
        table->until_end[mirror] =
            least(table->shared[mirror], edge ? UINT32_MAX : table->until_end[mirror + 1]);
    }
    uint32_t *level = table->block_minima;
    for (size_t block = 0; block < table->blocks; block++)
        level[block] = table->until_end[block * BLOCK];
    for (size_t half = 1; 2 * half <= table->blocks; half *= 2, level += table->blocks) {
        for (size_t block = 0; block + 2 * half <= table->blocks; block++)
            level[table->blocks + block] = least(level[block], level[block + half]);
    }
}

static size_t floor_log2(size_t number)
{
    return (size_t)(63 - __builtin_clzll(number));
}

struct extension_table *extension_table_create(const uint8_t *letters, size_t length)
{
    struct extension_table *table = memory_allocate(1, sizeof *table);
    const size_t blocks = size_divide_up(length, BLOCK);
    const size_t places = blocks * BLOCK;
    uint32_t *const numbers =
        memory_zeroed(4 * places + blocks * (floor_log2(blocks) + 1), sizeof *numbers);
    *table = (struct extension_table){
        numbers, numbers + places, numbers + 2 * places, numbers + 3 * places, numbers + 4 * places,
        blocks,
    };
    uint64_t *const keys = memory_allocate(length, 2 * sizeof *keys);
    rank_suffixes(letters, length, table->ranks, keys);
    find_shared(table, letters, length, keys);
    memory_free(keys);
    find_minima(table);
    return table;
}

void extension_table_free(struct extension_table *table)
{
    if (table != NULL)
        memory_free(table->ranks);
    memory_free(table);
}

size_t extension_length(const struct extension_table *table, size_t first, size_t second)
{
    const size_t low = size_min(table->ranks[first], table->ranks[second]) + 1;
    const size_t high = size_max(table->ranks[first], table->ranks[second]);
    if (low / BLOCK == high / BLOCK) {
        uint32_t shared = table->shared[low];
        for (size_t rank = low + 1; rank <= high; rank++)
            shared = least(shared, table->shared[rank]);
        return shared;
    }
    const uint32_t edges = least(table->until_end[low], table->since_start[high]);
    const size_t between = high / BLOCK - low / BLOCK - 1;
    if (between == 0)
        return edges;
    const size_t level = floor_log2(between);
    const uint32_t *const minima = table->block_minima + level * table->blocks;
    return least(edges,
                 least(minima[low / BLOCK + 1], minima[high / BLOCK - ((size_t)1 << level)]));
}
