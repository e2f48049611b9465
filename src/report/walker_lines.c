/* Walks chunks of bare lines, whose bounds and numbers it finds only where they are needed. */
#include "report/walker.h"

#include "base/platform.h"
#include "base/sizes.h"

/* The start of the line that holds `offset`, looking no further back than `from`. */
static size_t line_start(const struct chunk *chunk, size_t from, size_t offset)
{
    const uint8_t *const text = chunk->letters.bytes;
    const uint8_t *const newline = platform_find_last(text + from, '\n', size_less(offset, from));
    return newline == NULL ? from : (size_t)(newline - text) + 1;
}

static size_t line_end(const struct chunk *chunk, size_t offset)
{
    const uint8_t *const text = chunk->letters.bytes;
    const uint8_t *const newline = memchr(text + offset, '\n', chunk->letters.length - offset);
    return (size_t)(newline - text);
}

/* Sends the line at the cursor, whose end is known, and moves on if the range completes it. */
static void send_line(struct walker *walker, const struct hit_range *range, const struct hit *hits,
                      size_t count)
{
    const struct span text = range->chunk->letters;
    const size_t start = walker->next;
    const size_t end = walker->line_end;
    if (walker->report->recipe.uses_numbers && walker->counted < start) {
        walker->number += walker->kernels->count_byte(text.bytes + walker->counted,
                                                      start - walker->counted, '\n');
        walker->counted = start;
    }
    const bool last = end < range->to;
    const struct piece piece = {
        .hits = hits,
        .count = count,
        .letters = span_slice(text, start, end),
        .base = start,
        .shift = 0 - (uint64_t)start,
        .number = walker->number,
        .raw = {span_slice(text, start, end + 1)},
        .binary = range->chunk->binary,
        .last = last,
        .closes = last,
    };
    walker->first->take(walker->first, &piece);
    walker->open = !last;
    if (last) {
        walker->next = end + 1;
        walker->counted = end + 1;
        walker->number++;
    }
}

static void send_bare_lines(struct walker *walker, const struct hit_range *range, size_t target,
                            uint64_t most)
{
    for (; most > 0 && walker->next < target && !walker->report->done; most--) {
        walker->line_end = line_end(range->chunk, walker->next);
        send_line(walker, range, NULL, 0);
    }
}

/* Moves the cursor to `target`, over lines that are complete and have no hit. */
static void pass_over(struct walker *walker, const struct hit_range *range, size_t target)
{
    const struct recipe *const recipe = &walker->report->recipe;
    send_bare_lines(walker, range, target, recipe->every_record ? UINT64_MAX : recipe->after);
    size_t resume = target;
    for (uint64_t lines = 0; lines < recipe->before && resume > walker->next; lines++)
        resume = line_start(range->chunk, walker->next, resume - 1);
    walker->next = resume;
    send_bare_lines(walker, range, target, UINT64_MAX);
}

void walker_take_lines(struct walker *walker, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    if (range->from == chunk->own_from)
        walker_seek(walker, chunk, range->from);
    for (size_t used = 0; !walker->report->done;) {
        if (!walker->open) {
            const size_t offset = used < range->count ? range->hits[used].start : range->to;
            pass_over(walker, range, line_start(chunk, walker->next, offset));
            if (used == range->count || walker->report->done)
                return;
            walker->line_end = line_end(chunk, offset);
        }
        const size_t count = walker_hits_until(range, used, walker->line_end);
        send_line(walker, range, count > 0 ? &range->hits[used] : NULL, count);
        if (walker->open)
            return;
        used += count;
    }
}
