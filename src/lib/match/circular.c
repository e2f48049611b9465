/* Engines search linear text, so a circular record is unrolled in place: its last letters are
 * copied in front of it, and its first letters behind it. Each copy is called a wrap. A hit across
 * the origin is then an ordinary run of letters. With the pattern GAATTC and a margin of 6:
 *
 *     wrap   record   wrap
 *     CAGGAA TTCAGGAA TTCAGG
 *        GAA TTC                starts in a wrap, and is dropped
 *                 GAA TTC       starts in the record, and is reported as 6-11
 *
 * The wrap in front holds no hit that counts. It supplies flanks and, under -e, the rival stretches
 * that start before the origin.
 *
 * Invariants:
 *   - A circular record is whole in its chunk, never a slice.
 *   - A record's `start` and `length` leave out its wraps. Its newline follows the second wrap.
 *   - Both wraps have the same length, which is at most two turns of the circle.
 *   - A hit is kept only if it starts in the record and is no longer than the record, so each is
 *     reported once. Its end may lie past the record's end. */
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

/* Sets the records' wraps, and returns how many letters they add. */
static size_t choose_wraps(struct chunk *chunk, struct circular_layout layout)
{
    size_t added = 0;
    for (size_t index = 0; index < chunk->record_count; index++) {
        struct chunk_record *record = &chunk->records[index];
        /* If a fault cut the record short, its true end is unknown, so it stays linear. */
        const bool cut = chunk->last_continues && index + 1 == chunk->record_count;
        record->circular = (record->circular || layout.all) && !cut;
        /* Two turns always suffice. A hit or an amplicon ends within one turn past the record's
         * end, and the rivals of an amplicon's right primer end within another. */
        if (record->circular)
            record->wrap =
                size_min(layout.margin + (layout.chained ? record->length : 0), 2 * record->length);
        added += 2 * record->wrap;
    }
    return added;
}

/* Fills both wraps of the record at `first`. Each letter is copied from one turn nearer the record,
 * so a wrap that is longer than the record takes a second round. */
static void fill_wraps(uint8_t *first, size_t length, size_t wrap)
{
    for (size_t filled = 0, part = 0; filled < wrap; filled += part) {
        part = size_min(wrap - filled, length);
        memcpy(first + length + filled, first + filled, part);
        memcpy(first - filled - part, first - filled - part + length, part);
    }
}

/* Records move to the right, the last one first, so that none is overwritten. The first record uses
 * any free room in front of it for its wrap, so a chromosome that was read with enough room
 * (chunk_shape's `room`) does not move at all. */
bool circular_unroll(struct chunk *chunk, struct circular_layout layout)
{
    if (!has_circular(chunk, layout.all))
        return false;
    struct buffer *const store = &chunk->letter_store;
    size_t shift = choose_wraps(chunk, layout);
    shift -= size_min(chunk->records->wrap, chunk->records->start);
    size_t end = store->length = chunk->letters.length;
    buffer_reserve(store, shift);
    store->length += shift;
    chunk->letters = buffer_span(store);
    chunk->own_to += shift;
    for (size_t index = chunk->record_count; index-- > 0;) {
        struct chunk_record *const record = &chunk->records[index];
        uint8_t *const first = store->bytes + record->start;
        memmove(first + record->length + shift, first + record->length,
                end - record->start - record->length);
        shift -= record->wrap;
        if (shift > 0)
            memmove(first + shift, first, record->length);
        fill_wraps(first + shift, record->length, record->wrap);
        end = record->start;
        record->start += shift;
        shift = size_sub_or_zero(shift, record->wrap);
    }
    return true;
}

/* The offset just past the record's second wrap and its newline. */
static size_t limit_of(const struct chunk_record *record)
{
    return chunk_record_newline(record) + 1;
}

static const struct chunk_record *record_at(const struct chunk *chunk, size_t offset)
{
    return &chunk->records[size_min(chunk_find_record(chunk, 0, offset), chunk->record_count - 1)];
}

/* Whether wraps alone would give wrong hits. A regex's matches do not overlap, so they depend on
 * where the circle starts. With gaps, a stretch that is longer than a short record must not outrank
 * a true hit. */
static bool needs_period(const struct matcher *matcher, const struct chunk_record *record)
{
    return record->wrap > 0 && (matcher->chained || record->length < matcher->short_circle);
}

size_t circular_narrow(const struct chunk *chunk, const struct matcher *matcher, struct scan *scan)
{
    const struct chunk_record *record = record_at(chunk, scan->from);
    if (needs_period(matcher, record)) {
        const size_t next = size_min(scan->to, limit_of(record));
        scan->origin = record->start;
        scan->period = record->length;
        scan->from = size_max(scan->from, record->start);
        scan->to = size_min(scan->to, record->start + record->length);
        return next;
    }
    while (limit_of(record) < scan->to && !needs_period(matcher, record + 1))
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
