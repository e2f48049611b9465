#include "index/fm.h"

#include "base/sizes.h"

enum {
    LOCATED_AT_ONCE = 64,
};

static inline const struct stored_block *block_of(struct index *index,
                                                  const struct stored_part *part, uint64_t row)
{
    return pages_at(&index->pages,
                    part->blocks + row / INDEX_BLOCK_ROWS * sizeof(struct stored_block));
}

/* How many of a block's bits are set before the row's. Without -mpopcnt the builtin is a call, and
 * the two words can share the later steps. */
static inline uint64_t count_before(uint64_t first, uint64_t second, uint64_t row)
{
    const uint64_t partly = ((uint64_t)1 << row % 64) - 1;
    const uint64_t in_second = 0 - (row / 64 % 2);
    first &= partly | in_second;
    second &= partly & in_second;
    first -= first >> 1 & 0x5555555555555555U;
    second -= second >> 1 & 0x5555555555555555U;
    const uint64_t fours = (first & 0x3333333333333333U) + (first >> 2 & 0x3333333333333333U) +
                           (second & 0x3333333333333333U) + (second >> 2 & 0x3333333333333333U);
    return ((fours & 0x0f0f0f0f0f0f0f0fU) + (fours >> 4 & 0x0f0f0f0f0f0f0f0fU)) *
               0x0101010101010101U >>
           56;
}

/* The whole text's row is stored as A, but has no letter. */
static inline uint64_t map_back(const struct stored_part *part, const struct stored_block *block,
                                uint64_t row, unsigned base)
{
    const uint64_t low = (uint64_t)(base & 1) - 1;
    const uint64_t high = (uint64_t)(base >> 1) - 1;
    const uint64_t adenines = row / INDEX_BLOCK_ROWS * INDEX_BLOCK_ROWS - block->before[1] -
                              block->before[2] - block->before[3] - (row > part->whole_row);
    const uint64_t before = block->before[base];
    return part->first_rows[base] + (base == 0 ? adenines : before) +
           count_before((block->low_bits[0] ^ low) & (block->high_bits[0] ^ high),
                        (block->low_bits[1] ^ low) & (block->high_bits[1] ^ high), row);
}

struct fm_rows fm_extend(struct index *index, const struct stored_part *part, struct fm_rows rows,
                         unsigned base)
{
    const struct fm_rows next = {map_back(part, block_of(index, part, rows.from), rows.from, base),
                                 map_back(part, block_of(index, part, rows.to), rows.to, base)};
    if (next.from <= next.to && next.to <= part->sorted + 1)
        return next;
    pages_reject(&index->pages, "rank tables");
    return (struct fm_rows){0};
}

static inline unsigned bit_of(const uint64_t words[2], uint64_t row)
{
    return words[row / 64 % 2] >> row % 64 & 1;
}

/* All rows step back together, so that their cache misses overlap. */
static void locate_some(struct index *index, const struct stored_part *part, uint64_t first,
                        size_t count, uint64_t *positions)
{
    uint64_t rows[LOCATED_AT_ONCE];
    const uint32_t *samples[LOCATED_AT_ONCE];
    size_t found = 0;
    for (size_t at = 0; at < count; at++)
        rows[at] = first + at;
    for (uint64_t distance = 0; distance < INDEX_SAMPLE_RATE && found < count; distance++) {
        const size_t walking = count - found;
        for (size_t at = 0, kept = 0; at < walking; at++) {
            const uint64_t row = rows[at];
            const struct stored_block *const block = block_of(index, part, row);
            if (bit_of(block->sampled, row)) {
                const uint64_t sample =
                    block->before[0] + count_before(block->sampled[0], block->sampled[1], row);
                samples[found] = pages_at(&index->pages, part->samples + sample * sizeof(uint32_t));
                __builtin_prefetch(samples[found]);
                positions[found++] = distance;
                continue;
            }
            const unsigned base = bit_of(block->low_bits, row) | bit_of(block->high_bits, row) << 1;
            rows[kept] = map_back(part, block, row, base);
            __builtin_prefetch(block_of(index, part, rows[kept++]));
        }
    }
    if (found < count)
        pages_reject(&index->pages, "sampled suffixes");
    for (size_t at = 0; at < count; at++)
        positions[at] = at < found ? positions[at] + *samples[at] : 0;
}

void fm_locate(struct index *index, const struct stored_part *part, struct fm_rows rows,
               uint64_t *positions)
{
    for (uint64_t row = rows.from; row < rows.to; row += LOCATED_AT_ONCE)
        locate_some(index, part, row, size_min(LOCATED_AT_ONCE, rows.to - row),
                    positions + (row - rows.from));
}
