#include "match/circular.h"

#include "base/sizes.h"

static bool has_circular(const struct chunk *chunk, bool all)
{
    for (size_t index = 0; index < chunk->record_count; index++) {
        if (all || chunk->records[index].circular)
            return true;
    }
    return false;
}

/* Appends `count` letters, going round and round from `first`. */
static void append_around(struct buffer *target, struct span letters, size_t first, size_t count)
{
    for (; count > 0; first = 0) {
        const size_t part = size_min(count, letters.length - first);
        buffer_append(target, letters.bytes + first, part);
        count -= part;
    }
}

bool circular_unroll(struct chunk *chunk, struct circular_layout layout, struct buffer *spare)
{
    if (!has_circular(chunk, layout.all))
        return false;
    size_t copied = 0;
    spare->length = 0;
    for (size_t index = 0; index < chunk->record_count; index++) {
        struct chunk_record *record = &chunk->records[index];
        const size_t length = record->length;
        const struct span letters =
            span_slice(chunk->letters, record->start, record->start + length);
        /* A record that a fault has cut has no known origin to cross. */
        const bool cut = chunk->last_continues && index + 1 == chunk->record_count;
        record->circular = (record->circular || layout.all) && !cut;
        /* A product ends within two turns, and its primer's rivals within three. */
        if (record->circular)
            record->wrap = size_min(layout.margin + (layout.has_regex ? length : 0), 2 * length);
        buffer_append_span(spare, span_slice(chunk->letters, copied, record->start));
        copied = record->start + length;
        record->start = spare->length + record->wrap;
        if (length > 0)
            append_around(spare, letters, (2 * length - record->wrap) % length,
                          length + 2 * record->wrap);
    }
    buffer_append_span(spare, span_slice(chunk->letters, copied, chunk->letters.length));
    chunk->own_to += spare->length - chunk->letters.length;
    const struct buffer old = chunk->letter_store;
    chunk->letter_store = *spare;
    chunk->letters = buffer_span(&chunk->letter_store);
    *spare = old;
    return true;
}

/* Just past the record's repeats and its newline. */
static size_t limit_of(const struct chunk_record *record)
{
    return record->start + record->length + record->wrap + 1;
}

static const struct chunk_record *record_at(const struct chunk *chunk, size_t offset)
{
    size_t low = 0;
    for (size_t high = chunk->record_count - 1; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (limit_of(&chunk->records[middle]) <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return &chunk->records[low];
}

static bool needs_period(const struct query *query, const struct chunk_record *record)
{
    return record->wrap > 0 &&
           (query->has_regex || (query->options.gaps && record->length < query->longest_hit));
}

size_t circular_narrow(const struct chunk *chunk, const struct query *query, struct scan *scan)
{
    const struct chunk_record *record = record_at(chunk, scan->from);
    if (needs_period(query, record)) {
        const size_t next = size_min(scan->to, limit_of(record));
        scan->origin = record->start;
        scan->period = record->length;
        scan->from = size_max(scan->from, record->start);
        scan->to = size_min(scan->to, record->start + record->length);
        return next;
    }
    while (limit_of(record) < scan->to && !needs_period(query, record + 1))
        record++;
    scan->to = size_min(scan->to, limit_of(record));
    return scan->to;
}

void circular_keep(const struct chunk *chunk, const struct hit_list *found, struct hit_list *hits)
{
    if (found->count == 0)
        return;
    const struct chunk_record *record = record_at(chunk, found->items[0].start);
    for (size_t index = 0; index < found->count; index++) {
        const struct hit hit = found->items[index];
        while (limit_of(record) <= hit.start)
            record++;
        if (hit.start >= record->start && hit.start < record->start + record->length &&
            hit.end - hit.start <= record->length)
            hit_list_add(hits, hit);
    }
}
