/* Finds candidate starts by the pigeonhole principle. If a needle is cut into one segment more than
 * it may have errors, then every hit matches at least one segment exactly. Each segment is looked
 * up in each part's FM-index, from its last letter to its first, and every place where it occurs
 * gives a start: that place less the segment's offset in the needle.
 *
 * For example, with one error the needle ACGTTGCA is cut into ACGT and TGCA:
 *
 *     text at 100   A C C T T G C A
 *     segment 0     A C G T           does not occur here
 *     segment 1             T G C A   occurs at 104, so a hit may start at 104 - 4 = 100
 *
 * An ambiguity code in the needle branches the search, once for each of its bases. Only the end of
 * a segment is looked up if the segment is longer than INDEX_LONGEST_SEED, or if the search has
 * been down to one row for EXTENSIONS_ALONE letters. That can add candidates, but never loses one.
 *
 * Invariants:
 *
 * - The starts are candidates only. They may be false or repeated, and the caller checks them.
 * - Every start is a position within the text.
 * - Steps of the search and located rows are paid for from the budget. When that runs out the
 *   search stops, and the caller must scan instead. */
#include "index/seeder.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"

enum {
    LOCATED_AT_ONCE = 64,

    EXTENSION_COST = 60,
    /* After this many steps that leave one row, the row is unlikely to be a chance match, so it is
     * located without matching the rest of the segment. */
    EXTENSIONS_ALONE = 3,
};

/* Backward search and locating in the FM-index (Ferragina and Manzini) of one part. A *row* is one
 * of the part's suffixes, in sorted order, so those that start with a given string are a range of
 * rows.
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

struct fm_rows {
    uint64_t from;
    uint64_t to;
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

/* Given the rows that start with some string, returns the rows that start with `base` (0 to 3)
 * followed by that string. */
static struct fm_rows fm_extend(struct index *index, const struct stored_part *part,
                                struct fm_rows rows, unsigned base)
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

/* Writes each row's position in the part to `positions`, in no particular order. */
static void fm_locate(struct index *index, const struct stored_part *part, struct fm_rows rows,
                      uint64_t *positions)
{
    for (uint64_t row = rows.from; row < rows.to; row += LOCATED_AT_ONCE)
        locate_some(index, part, row, size_min(LOCATED_AT_ONCE, rows.to - row),
                    positions + (row - rows.from));
}

struct segment_search {
    struct seeder *seeder;
    const struct needle *needle;
    const struct stored_part *part;
    size_t first; /* the offset in the needle of the segment's first letter */
};

static bool spend(struct seeder *seeder, uint64_t cost)
{
    const bool enough = cost <= seeder->budget;
    seeder->budget -= enough ? cost : seeder->budget;
    return enough;
}

/* Adds a start for each row. The rows match the needle from `offset` on. */
static bool add_rows(const struct segment_search *search, struct fm_rows rows, size_t offset)
{
    struct seeder *const seeder = search->seeder;
    const size_t count = rows.to - rows.from;
    if (!spend(seeder, count * seeder->start_cost))
        return false;
    seeder->starts = memory_grow(seeder->starts, &seeder->capacity, seeder->count + count,
                                 2 * sizeof *seeder->starts);
    uint64_t *const starts = seeder->starts + seeder->count;
    fm_locate(seeder->index, search->part, rows, starts);
    for (size_t at = 0; at < count; at++)
        starts[at] = size_min(size_sub_or_zero(search->part->start + starts[at], offset),
                              seeder->index->end.letters - 1);
    seeder->count += count;
    return true;
}

static unsigned bases_matching(const struct query *query, uint8_t letter)
{
    const bool *const matches = query->rule->matches[letter];
    return (unsigned)(matches['A'] | matches['C'] << 1 | matches['G'] << 2 | matches['T'] << 3);
}

/* Extends `rows`, which match the segment from needle offset `at` to its end, backward to the
 * segment's first letter, and adds their starts. Returns false if the budget runs out. */
/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a seed is long */
static bool search_back(const struct segment_search *search, struct fm_rows rows, size_t at)
{
    struct seeder *const seeder = search->seeder;
    for (size_t alone = 0; at > search->first && alone < EXTENSIONS_ALONE; at--) {
        unsigned bases = bases_matching(seeder->query, search->needle->letters[at - 1]);
        if (bases == 0 || rows.from == rows.to)
            return true;
        if (!spend(seeder, EXTENSION_COST))
            return false;
        for (; (bases & (bases - 1)) != 0; bases &= bases - 1) {
            const unsigned base = (unsigned)__builtin_ctz(bases);
            if (!search_back(search, fm_extend(seeder->index, search->part, rows, base), at - 1))
                return false;
        }
        rows = fm_extend(seeder->index, search->part, rows, (unsigned)__builtin_ctz(bases));
        alone += rows.to - rows.from == 1;
    }
    return add_rows(search, rows, at);
}

bool seeder_add(struct seeder *seeder, const struct needle *needle, uint32_t errors)
{
    const struct index *const index = seeder->index;
    const size_t segments = (size_t)errors + 1;
    for (size_t segment = 0; segment < segments; segment++) {
        const size_t end = (segment + 1) * needle->length / segments;
        const size_t first = size_max(segment * needle->length / segments,
                                      size_sub_or_zero(end, INDEX_LONGEST_SEED));
        for (size_t part = 0; part < index->end.part_count; part++) {
            const struct segment_search search = {
                .seeder = seeder, .needle = needle, .part = &index->parts[part], .first = first};
            if (!search_back(&search, (struct fm_rows){0, search.part->sorted + 1}, end))
                return false;
        }
    }
    return true;
}

void seeder_sort(struct seeder *seeder)
{
    if (seeder->count > 1)
        sort_numbers(seeder->starts, seeder->starts + seeder->count, seeder->count);
}

void seeder_free(struct seeder *seeder)
{
    memory_free(seeder->starts);
}

bool seeder_may_miss(const struct query *query, const struct needle *needle)
{
    for (size_t at = 0; at < needle->length; at++) {
        const unsigned set = alphabet_base_sets[needle->letters[at]];
        if ((set & (set - 1)) != 0)
            return true;
    }
    return query->rule->options.text_iupac;
}
