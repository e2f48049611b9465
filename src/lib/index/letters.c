/* Restores the stored letters: it unpacks the two-bit codes, and then writes the runs of other
 * letters over them. */
#include "base/sizes.h"
#include "index/index.h"

enum {
    PACKED_AT_ONCE = 32768,
};

struct index_run index_run(struct index *index, const struct stored_part *part, uint64_t number)
{
    const struct stored_run *const run = pages_at(&index->pages, part->runs + number * sizeof *run);
    const uint64_t from = part->start + run->start;
    return (struct index_run){from, from + run->length_and_letter % (1U << INDEX_RUN_BITS),
                              (uint8_t)(run->length_and_letter >> INDEX_RUN_BITS)};
}

/* Turns two packed bytes into eight letters. Each code is spread to a byte of its own, which
 * becomes 'A', plus 'C' - 'A' for the low bit and 'G' - 'A' for the high bit. If both bits are set,
 * `both_bits_extra` is added to reach T or U. */
static inline uint64_t unpack_eight(const uint8_t *packed, uint64_t both_bits_extra)
{
    const uint64_t ones = 0x0101010101010101U;
    uint64_t codes = packed[0] | (uint64_t)packed[1] << 32;
    codes = (codes | codes << 12) & 0x000f000f000f000fU;
    codes = (codes | codes << 6) & 3 * ones;
    const uint64_t low = codes & ones;
    const uint64_t high = codes >> 1 & ones;
    return 'A' * ones + ('C' - 'A') * low + ('G' - 'A') * high + both_bits_extra * (low & high);
}

/* Unpacks [from, to), counted from the part's start. It may write up to eight bytes past the
 * end. */
static void unpack(struct index *index, const struct stored_part *part, size_t from, size_t to,
                   uint8_t *target)
{
    const uint64_t extra = part->fourth_base + 'A' - 'C' - 'G';
    uint8_t packed[PACKED_AT_ONCE + 2];
    while (from < to) {
        const size_t skipped = from % 4;
        const size_t count = size_min(to - from, 4 * PACKED_AT_ONCE - skipped);
        const size_t size = size_divide_up(skipped + count, 4);
        pages_copy(&index->pages, part->packed + from / 4, size, packed);
        packed[size] = 0;
        const uint64_t first = unpack_eight(packed, extra) >> 8 * skipped;
        memcpy(target, &first, sizeof first);
        for (size_t at = 2; at < size; at += 2) {
            const uint64_t eight = unpack_eight(packed + at, extra);
            memcpy(target + 4 * at - skipped, &eight, sizeof eight);
        }
        from += count;
        target += count;
    }
}

static void overlay_runs(struct index *index, const struct stored_part *part, uint64_t from,
                         uint64_t to, uint8_t *target)
{
    uint64_t number = 0;
    for (uint64_t high = part->run_count; number < high;) {
        const uint64_t middle = number + (high - number) / 2;
        if (index_run(index, part, middle).to <= from)
            number = middle + 1;
        else
            high = middle;
    }
    for (; number < part->run_count; number++) {
        const struct index_run run = index_run(index, part, number);
        const uint64_t first = size_max(run.from, from);
        if (first >= to)
            return;
        memset(target + (first - from), run.letter, size_sub_or_zero(size_min(run.to, to), first));
    }
}

void index_extract(struct index *index, uint64_t from, uint64_t to, struct buffer *letters)
{
    letters->length = 0;
    buffer_reserve(letters, to - from);
    for (const struct stored_part *part = index->parts; from < to; part++) {
        const uint64_t end = size_min(to, part->start + part->letters);
        if (from >= end)
            continue;
        uint8_t *const target = letters->bytes + letters->length;
        unpack(index, part, from - part->start, end - part->start, target);
        overlay_runs(index, part, from, end, target);
        letters->length += end - from;
        from = end;
    }
}
