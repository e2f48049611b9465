/* Cuts ranges of hits into excerpts, and hands them to the chain's first step. Records and lines
 * without hits are skipped, unless they are needed. Most chunks have a table of records. Chunks of
 * bare lines have none, and a line's bounds and number are worked out only if it is sent. */
#include "base/platform.h"
#include "select/chain.h"

/* How many hits, from `first` on, start no later than `newline`. */
static size_t hits_until(const struct hit_range *range, size_t first, size_t newline)
{
    size_t next = first;
    while (next < range->count && range->hits[next].start <= newline)
        next++;
    return next - first;
}

/* Sends an excerpt of record `index`, and returns whether it closed its record or pair. */
static inline bool send_record(struct cursor *cursor, const struct hit_range *range, size_t index,
                               size_t first_hit, size_t hit_count)
{
    const struct chain *const chain = cursor->chain;
    const struct chunk *const chunk = range->chunk;
    const struct chunk_record *const record = &chunk->records[index];
    const bool mates = chain->facts->mate_name != NULL;
    const size_t base = record->start - record->wrap;
    struct excerpt *const excerpt = &cursor->excerpt;
    excerpt->hits = hit_count > 0 ? &range->hits[first_hit] : NULL;
    excerpt->count = hit_count;
    excerpt->parts = range->parts;
    excerpt->letters = span_slice(chunk->letters, base, chunk_record_newline(record));
    excerpt->base = base;
    excerpt->shift = (index == 0 ? chunk->first_offset : 0) - record->start;
    excerpt->length = (index == 0 ? chunk->first_offset : 0) + record->length;
    excerpt->period = record->wrap > 0 ? record->length : 0;
    excerpt->number = chunk->first_number + (mates ? index / 2 : index);
    excerpt->raw[0].length = excerpt->raw[1].length = 0;
    excerpt->second_mate = mates && index % 2 == 1;
    excerpt->binary = chunk->binary;
    excerpt->last = chunk_record_newline(record) < range->to;
    excerpt->selected = false;
    excerpt->closes = excerpt->last && (!mates || excerpt->second_mate);
    if (chain->needs.ids)
        excerpt->id = chunk_record_id(chunk, record);
    if (chain->needs.headers)
        excerpt->header = chunk_record_header(chunk, record);
    if (chain->needs.raw && excerpt->closes) {
        excerpt->raw[excerpt->second_mate] = chunk_record_raw(chunk, record);
        if (excerpt->second_mate)
            excerpt->raw[0] = chunk_record_raw(chunk, record - 1);
    }
    cursor->first->take(cursor->first, excerpt);
    return excerpt->closes;
}

/* Moves the cursor to `target`, over complete records that have no hit. Sends all of them if the
 * client needs every record, and otherwise only those that could be context. */
static void pass_over_records(struct cursor *cursor, const struct hit_range *range, size_t target)
{
    const struct needs *const needs = &cursor->chain->needs;
    const size_t from = cursor->next;
    for (size_t index = from; index < target && !cursor->chain->done; index++) {
        if (!needs->every_record && index - from >= needs->after &&
            target - index > needs->before) {
            index = target - (size_t)needs->before - 1;
            continue;
        }
        send_record(cursor, range, index, 0, 0);
    }
    cursor->next = target;
}

/* The shortcut for a plain -c: counts the records that have hits and end within the range, without
 * making excerpts. Returns how many hits those records have. */
static size_t count_records(struct cursor *cursor, const struct hit_range *range)
{
    size_t used = 0;
    const struct chunk *const chunk = range->chunk;
    size_t next = cursor->next;
    uint64_t selected = 0;
    for (; used < range->count; selected++) {
        if (range->hits[used].start > chunk_record_newline(&chunk->records[next]))
            next = chunk_find_record(chunk, next + 1, range->hits[used].start);
        const size_t newline = chunk_record_newline(&chunk->records[next]);
        if (newline >= range->to)
            break;
        used += hits_until(range, used, newline);
        next++;
    }
    cursor->next = next;
    cursor->chain->selected_count += selected;
    return used;
}

static void take_records(struct cursor *cursor, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    size_t used = 0;
    cursor->next = chunk_find_record(chunk, 0, range->from);
    if (cursor->chain->needs.counts_only && cursor->chain->facts->mate_name == NULL &&
        !cursor->open)
        used = count_records(cursor, range);
    while (cursor->next < chunk->record_count && !cursor->chain->done) {
        if (!cursor->open) {
            const size_t offset = used < range->count ? range->hits[used].start : range->to;
            if (offset > chunk_record_newline(&chunk->records[cursor->next]))
                pass_over_records(cursor, range,
                                  chunk_find_record(chunk, cursor->next + 1, offset));
            if (used == range->count || cursor->chain->done)
                return;
        }
        const size_t newline = chunk_record_newline(&chunk->records[cursor->next]);
        const size_t count = hits_until(range, used, newline);
        cursor->open = !send_record(cursor, range, cursor->next, used, count);
        if (newline >= range->to)
            return;
        used += count;
        cursor->next++;
    }
}

/* The start of the line that holds `offset`, looking no further back than `from`. */
static size_t line_start(const struct chunk *chunk, size_t from, size_t offset)
{
    const uint8_t *const text = chunk->letters.bytes;
    const uint8_t *const newline =
        platform_find_last(text + from, '\n', size_sub_or_zero(offset, from));
    return newline == NULL ? from : (size_t)(newline - text) + 1;
}

static size_t line_end(const struct chunk *chunk, size_t offset)
{
    const uint8_t *const text = chunk->letters.bytes;
    const uint8_t *const newline = memchr(text + offset, '\n', chunk->letters.length - offset);
    return (size_t)(newline - text);
}

/* Sends the line at the cursor, and moves past it if it ends within the range. The caller has set
 * `line_end`. */
static void send_line(struct cursor *cursor, const struct hit_range *range, const struct hit *hits,
                      size_t count)
{
    const struct span text = range->chunk->letters;
    const size_t start = cursor->next;
    const size_t end = cursor->line_end;
    if (cursor->chain->needs.numbers && cursor->counted < start) {
        cursor->number += cursor->kernels->count_byte(text.bytes + cursor->counted,
                                                      start - cursor->counted, '\n');
        cursor->counted = start;
    }
    const bool last = end < range->to;
    struct excerpt excerpt = {
        .hits = hits,
        .count = count,
        .parts = range->parts,
        .letters = span_slice(text, start, end),
        .base = start,
        .shift = 0 - (uint64_t)start,
        .length = end - start,
        .number = cursor->number,
        .raw = {span_slice(text, start, end + 1)},
        .binary = range->chunk->binary,
        .last = last,
        .closes = last,
    };
    cursor->first->take(cursor->first, &excerpt);
    cursor->open = !last;
    if (last) {
        cursor->next = end + 1;
        cursor->counted = end + 1;
        cursor->number++;
    }
}

/* Sends up to `most` lines without hits, and stops at the offset `target`. */
static void send_bare_lines(struct cursor *cursor, const struct hit_range *range, size_t target,
                            uint64_t most)
{
    for (; most > 0 && cursor->next < target && !cursor->chain->done; most--) {
        cursor->line_end = line_end(range->chunk, cursor->next);
        send_line(cursor, range, NULL, 0);
    }
}

/* Moves the cursor to `target`, over complete lines that have no hit. Sends all of them if the
 * client needs every record, and otherwise only those that could be context. */
static void pass_over_lines(struct cursor *cursor, const struct hit_range *range, size_t target)
{
    const struct needs *const needs = &cursor->chain->needs;
    send_bare_lines(cursor, range, target, needs->every_record ? UINT64_MAX : needs->after);
    size_t resume = target;
    for (uint64_t lines = 0; lines < needs->before && resume > cursor->next; lines++)
        resume = line_start(range->chunk, cursor->next, resume - 1);
    cursor->next = resume;
    send_bare_lines(cursor, range, target, UINT64_MAX);
}

static void take_lines(struct cursor *cursor, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    if (range->from == chunk->own_from)
        chain_seek(cursor->chain, chunk, range->from);
    for (size_t used = 0; !cursor->chain->done;) {
        if (!cursor->open) {
            const size_t offset = used < range->count ? range->hits[used].start : range->to;
            pass_over_lines(cursor, range, line_start(chunk, cursor->next, offset));
            if (used == range->count || cursor->chain->done)
                return;
            cursor->line_end = line_end(chunk, offset);
        }
        const size_t count = hits_until(range, used, cursor->line_end);
        send_line(cursor, range, count > 0 ? &range->hits[used] : NULL, count);
        if (cursor->open)
            return;
        used += count;
    }
}

void chain_seek(struct chain *chain, const struct chunk *chunk, size_t offset)
{
    chain->cursor.next = offset;
    chain->cursor.counted = 0;
    chain->cursor.number = chunk->first_number;
}

void chain_take(struct chain *chain, const struct hit_range *range)
{
    (range->chunk->bare_lines ? take_lines : take_records)(&chain->cursor, range);
}
