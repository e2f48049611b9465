/* Walks chunks that have a table of records. */
#include "report/walker.h"

#include "base/sizes.h"

static size_t newline_of(const struct chunk_record *record)
{
    return record->start + record->length + record->wrap;
}

/* The first record from `low` on whose newline is at or after `offset`, or the count. It gallops,
 * so the cost follows the distance. */
static size_t find_record(const struct chunk *chunk, size_t low, size_t offset)
{
    size_t high = low;
    for (size_t leap = 1; high < chunk->record_count && newline_of(&chunk->records[high]) < offset;
         leap *= 2) {
        low = high + 1;
        high = size_min(high + leap, chunk->record_count);
    }
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (newline_of(&chunk->records[middle]) < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct span raw_of(const struct chunk *chunk, const struct chunk_record *record)
{
    return (struct span){chunk->raw.bytes + record->raw_start, record->raw_length};
}

/* Returns whether the piece closed its record or pair. */
static bool send_record(const struct walker *walker, const struct hit_batch *batch, size_t index,
                        size_t first_hit, size_t hit_count)
{
    const struct report *const report = walker->report;
    const struct chunk *const chunk = batch->chunk;
    const struct chunk_record *const record = &chunk->records[index];
    const bool mates = report->facts->mate_name != NULL;
    const size_t base = record->start - record->wrap;
    struct piece piece = {
        .hits = hit_count > 0 ? &batch->hits[first_hit] : NULL,
        .count = hit_count,
        .letters = span_slice(chunk->letters, base, newline_of(record)),
        .base = base,
        .shift = (index == 0 ? chunk->first_offset : 0) - record->start,
        .period = record->wrap > 0 ? record->length : 0,
        .number = chunk->first_number + (mates ? index / 2 : index),
        .second_mate = mates && index % 2 == 1,
        .binary = chunk->binary,
        .last = newline_of(record) < batch->to,
    };
    piece.closes = piece.last && (!mates || piece.second_mate);
    if (report->recipe.uses_ids)
        piece.id = chunk_record_id(chunk, record);
    if (report->settings->ids_path != NULL)
        piece.header = chunk_record_header(chunk, record);
    if (report->recipe.uses_raw && piece.closes) {
        piece.raw[piece.second_mate] = raw_of(chunk, record);
        if (piece.second_mate)
            piece.raw[0] = raw_of(chunk, record - 1);
    }
    walker->first->take(walker->first, &piece);
    return piece.closes;
}

/* Moves the cursor to `target`, over records that are complete and have no hit. */
static void pass_over(struct walker *walker, const struct hit_batch *batch, size_t target)
{
    const struct recipe *const recipe = &walker->report->recipe;
    const size_t from = walker->next;
    for (size_t index = from; index < target && !walker->report->done; index++) {
        if (!recipe->every_record && index - from >= recipe->after &&
            target - index > recipe->before) {
            index = target - (size_t)recipe->before - 1;
            continue;
        }
        send_record(walker, batch, index, 0, 0);
    }
    walker->next = target;
}

void walker_take_records(struct walker *walker, const struct hit_batch *batch)
{
    const struct chunk *const chunk = batch->chunk;
    size_t used = 0;
    walker->next = find_record(chunk, 0, batch->from);
    while (walker->next < chunk->record_count && !walker->report->done) {
        if (!walker->open) {
            const size_t offset = used < batch->count ? batch->hits[used].start : batch->to;
            pass_over(walker, batch, find_record(chunk, walker->next, offset));
            if (used == batch->count || walker->report->done)
                return;
        }
        const size_t newline = newline_of(&chunk->records[walker->next]);
        const size_t count = walker_hits_until(batch, used, newline);
        walker->open = !send_record(walker, batch, walker->next, used, count);
        if (newline >= batch->to)
            return;
        used += count;
        walker->next++;
    }
}
