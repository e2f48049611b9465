/* The cursor for chunks of bare lines, which have no table of records. A line's bounds and number
 * are worked out only if the line is sent to the steps. */
#include "select/cursor.h"

#include "base/platform.h"
#include "base/sizes.h"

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
    if (cursor->report->recipe.uses_numbers && cursor->counted < start) {
        cursor->number += cursor->kernels->count_byte(text.bytes + cursor->counted,
                                                      start - cursor->counted, '\n');
        cursor->counted = start;
    }
    const bool last = end < range->to;
    struct excerpt excerpt = {
        .hits = hits,
        .count = count,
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
    for (; most > 0 && cursor->next < target && !cursor->report->done; most--) {
        cursor->line_end = line_end(range->chunk, cursor->next);
        send_line(cursor, range, NULL, 0);
    }
}

/* Moves the cursor to `target`, over complete lines that have no hit. Sends all of them if the
 * recipe wants every record, and otherwise only those that could be context. */
static void pass_over(struct cursor *cursor, const struct hit_range *range, size_t target)
{
    const struct recipe *const recipe = &cursor->report->recipe;
    send_bare_lines(cursor, range, target, recipe->every_record ? UINT64_MAX : recipe->after);
    size_t resume = target;
    for (uint64_t lines = 0; lines < recipe->before && resume > cursor->next; lines++)
        resume = line_start(range->chunk, cursor->next, resume - 1);
    cursor->next = resume;
    send_bare_lines(cursor, range, target, UINT64_MAX);
}

void cursor_take_lines(struct cursor *cursor, const struct hit_range *range)
{
    const struct chunk *const chunk = range->chunk;
    if (range->from == chunk->own_from)
        cursor_seek(cursor, chunk, range->from);
    for (size_t used = 0; !cursor->report->done;) {
        if (!cursor->open) {
            const size_t offset = used < range->count ? range->hits[used].start : range->to;
            pass_over(cursor, range, line_start(chunk, cursor->next, offset));
            if (used == range->count || cursor->report->done)
                return;
            cursor->line_end = line_end(chunk, offset);
        }
        const size_t count = cursor_hits_until(range, used, cursor->line_end);
        send_line(cursor, range, count > 0 ? &range->hits[used] : NULL, count);
        if (cursor->open)
            return;
        used += count;
    }
}
