/* The cursor for chunks that have a table of records. */
#include "select/cursor.h"

#include "base/sizes.h"

/* Sends an excerpt of record `index`, and returns whether it closed its record or pair. */
static inline bool send_record(struct cursor *cursor, const struct hit_range *range, size_t index,
                               size_t first_hit, size_t hit_count)
{
    const struct report *const report = cursor->report;
    const struct chunk *const chunk = range->chunk;
    const struct chunk_record *const record = &chunk->records[index];
    const bool mates = report->facts->mate_name != NULL;
    const size_t base = record->start - record->wrap;
    struct excerpt *const excerpt = &cursor->excerpt;
    excerpt->hits = hit_count > 0 ? &range->hits[first_hit] : NULL;
    excerpt->count = hit_count;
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
    if (report->recipe.uses_ids)
        excerpt->id = chunk_record_id(chunk, record);
    if (report->settings->ids_path != NULL)
        excerpt->header = chunk_record_header(chunk, record);
    if (report->recipe.uses_raw && excerpt->closes) {
        excerpt->raw[excerpt->second_mate] = chunk_record_raw(chunk, record);
        if (excerpt->second_mate)
            excerpt->raw[0] = chunk_record_raw(chunk, record - 1);
    }
    cursor->first->take(cursor->first, excerpt);
    return excerpt->closes;
}

/* Moves the cursor to `target`, over complete records that have no hit. Sends all of them if the
 * recipe wants every record, and otherwise only those that could be context. */
static void pass_over(struct cursor *cursor, const struct hit_range *range, size_t target)
{
    const struct recipe *const recipe = &cursor->report->recipe;
    const size_t from = cursor->next;
    for (size_t index = from; index < target && !cursor->report->done; index++) {
        if (!recipe->every_record && index - from >= recipe->after &&
            target - index > recipe->before) {
            index = target - (size_t)recipe->before - 1;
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
        used += cursor_hits_until(range, used, newline);
        next++;
    }
    cursor->next = next;
    cursor->report->selected_count += selected;
    return used;
}

void cursor_take_records(struct cursor *cursor, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    size_t used = 0;
    cursor->next = chunk_find_record(chunk, 0, range->from);
    if (cursor->report->recipe.counts_only && cursor->report->facts->mate_name == NULL &&
        !cursor->open)
        used = count_records(cursor, range);
    while (cursor->next < chunk->record_count && !cursor->report->done) {
        if (!cursor->open) {
            const size_t offset = used < range->count ? range->hits[used].start : range->to;
            if (offset > chunk_record_newline(&chunk->records[cursor->next]))
                pass_over(cursor, range, chunk_find_record(chunk, cursor->next + 1, offset));
            if (used == range->count || cursor->report->done)
                return;
        }
        const size_t newline = chunk_record_newline(&chunk->records[cursor->next]);
        const size_t count = cursor_hits_until(range, used, newline);
        cursor->open = !send_record(cursor, range, cursor->next, used, count);
        if (newline >= range->to)
            return;
        used += count;
        cursor->next++;
    }
}
