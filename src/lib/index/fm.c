/* Backward search and locating in an FM-index (Ferragina and Manzini).
 *
 * For each row, the index stores the letter that precedes the row's suffix in the text; this column
 * is the Burrows-Wheeler transform (BWT). Putting the same base in front of several suffixes keeps
 * their order. So `base` followed by the suffix of `row` sorts at first_rows[base] plus the number
 * of times that `base` occurs in the BWT above `row`. map_back() computes that.
 *
 * For example, for the text GATA, first_rows is 1 for A, 3 for C and G, and 4 for T:
 *
 *     row        0         1   2     3        4
 *     suffix     (empty)   A   ATA   GATA     TA
 *     position   4         3   1     0        2
 *     BWT        A         T   G     (none)   A
 *
 * To find TA, start with all rows, [0, 5). Extending by A gives [1 + 0, 1 + 2) = [1, 3), and then
 * by T gives [4 + 0, 4 + 1) = [4, 5). Only positions that are multiples of 8 are stored, as
 * samples. So to locate row 4, follow the BWT back through the text: A leads to row 2, and G to row
 * 3, whose sample is 0. That took two steps, so TA is at 2.
 *
 * Invariants:
 *
 * - Row 0 is the empty suffix, so a part has `sorted` + 1 rows.
 * - Every other row reaches a sample in fewer than INDEX_SAMPLE_RATE steps.
 * - A block holds 128 rows and the counts above them, so a step reads one cache line.
 * - If the tables give an impossible result, the index is marked corrupt (pages_reject). */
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

/* Counts the set bits that come before the row's own, in a block's 128-bit set (`first`, then
 * `second`). The count is written out because, without -mpopcnt, the builtin is a library call, and
 * because the two words can share the later steps. */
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

/* The row at which `base` followed by the suffix of `row` sorts (the LF mapping). A block has no
 * count for A, so that is derived from the other three. The whole text's row is stored as A but has
 * no letter before it, and so is subtracted. */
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

/* Locates up to LOCATED_AT_ONCE rows from `first` on. They all step back together, so that their
 * cache misses overlap. */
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
