/* Walks chunks that have a table of records. */
#include "report/walker.h"

#include "base/sizes.h"

/* Returns whether the piece closed its record or pair. */
static bool send_record(const struct walker *walker, const struct hit_range *range, size_t index,
                        size_t first_hit, size_t hit_count)
{
    const struct report *const report = walker->report;
    const struct chunk *const chunk = range->chunk;
    const struct chunk_record *const record = &chunk->records[index];
    const bool mates = report->facts->mate_name != NULL;
    const size_t base = record->start - record->wrap;
    struct piece piece = {
        .hits = hit_count > 0 ? &range->hits[first_hit] : NULL,
        .count = hit_count,
        .letters = span_slice(chunk->letters, base, chunk_record_newline(record)),
        .base = base,
        .shift = (index == 0 ? chunk->first_offset : 0) - record->start,
        .period = record->wrap > 0 ? record->length : 0,
        .number = chunk->first_number + (mates ? index / 2 : index),
        .second_mate = mates && index % 2 == 1,
        .binary = chunk->binary,
        .last = chunk_record_newline(record) < range->to,
    };
    piece.closes = piece.last && (!mates || piece.second_mate);
    if (report->recipe.uses_ids)
        piece.id = chunk_record_id(chunk, record);
    if (report->settings->ids_path != NULL)
        piece.header = chunk_record_header(chunk, record);
    if (report->recipe.uses_raw && piece.closes) {
        piece.raw[piece.second_mate] = chunk_record_raw(chunk, record);
        if (piece.second_mate)
            piece.raw[0] = chunk_record_raw(chunk, record - 1);
    }
    walker->first->take(walker->first, &piece);
    return piece.closes;
}

/* Moves the cursor to `target`, over records that are complete and have no hit. */
static void pass_over(struct walker *walker, const struct hit_range *range, size_t target)
{
    const struct recipe *const recipe = &walker->report->recipe;
    const size_t from = walker->next;
    for (size_t index = from; index < target && !walker->report->done; index++) {
        if (!recipe->every_record && index - from >= recipe->after &&
            target - index > recipe->before) {
            index = target - (size_t)recipe->before - 1;
            continue;
        }
        send_record(walker, range, index, 0, 0);
    }
    walker->next = target;
}

void walker_take_records(struct walker *walker, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    size_t used = 0;
    walker->next = chunk_find_record(chunk, 0, range->from);
    while (walker->next < chunk->record_count && !walker->report->done) {
        if (!walker->open) {
            const size_t offset = used < range->count ? range->hits[used].start : range->to;
            pass_over(walker, range, chunk_find_record(chunk, walker->next, offset));
            if (used == range->count || walker->report->done)
                return;
        }
        const size_t newline = chunk_record_newline(&chunk->records[walker->next]);
        const size_t count = walker_hits_until(range, used, newline);
        walker->open = !send_record(walker, range, walker->next, used, count);
        if (newline >= range->to)
            return;
        used += count;
        walker->next++;
    }
}
