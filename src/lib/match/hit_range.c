#include "match/hit_range.h"

#include "simd/simd.h"

static size_t hits_before(const struct hit_range *range, size_t offset)
{
    size_t low = 0;
    for (size_t high = range->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (range->hits[middle].start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct hit_range hit_range_part(const struct hit_range *range, size_t from, size_t to)
{
    const size_t first = hits_before(range, from);
    const size_t count = hits_before(range, to) - first;
    return (struct hit_range){range->chunk, count > 0 ? range->hits + first : NULL, count, from,
                              to};
}

size_t hit_range_count_records(const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    if (chunk->bare_lines)
        return simd_available(0)->count_byte(chunk->letters.bytes + range->from,
                                             range->to - range->from, '\n');
    const size_t first = chunk_find_record(chunk, 0, range->from);
    return chunk_find_record(chunk, first, range->to) - first;
}

static bool lies_within(const struct hit_range *range, const struct hit *hit)
{
    return range->from <= hit->start && hit->start < range->to && hit->start <= hit->end &&
           hit->end <= range->chunk->letters.length;
}

bool hit_range_is_sound(const struct hit_range *range)
{
    if (range->from < range->chunk->own_from || range->from > range->to ||
        range->to > range->chunk->own_to)
        return false;
    if (range->count == 0)
        return true;
    const struct hit *const last = &range->hits[range->count - 1];
    return lies_within(range, range->hits) && lies_within(range, last) &&
           range->hits->start <= last->start;
}
