#include "report/describe.h"

#include "base/sizes.h"
#include "engine/approximate/alignment.h"

struct span describe_record(const struct report *report, const struct piece *piece,
                            struct buffer *room)
{
    if (piece->id.length > 0)
        return piece->id;
    room->length = 0;
    chunk_append_made_up_id(room, piece->number, report->recipe.lines);
    return buffer_span(room);
}

static struct span trace(const struct hit_legend *legend, const struct hit *hit,
                         struct span letters, struct buffer *steps)
{
    if (steps == NULL || legend->pairs != NULL || legend->query->needles[hit->needle].regex)
        return (struct span){0};
    if (hit->errors > 0) {
        const struct needle *const needle = &legend->query->needles[hit->needle];
        alignment_trace(legend->query, needle, letters, hit->errors, steps);
    } else {
        steps->length = 0;
        memset(buffer_reserve(steps, letters.length), '=', letters.length);
        steps->length = letters.length;
    }
    return buffer_span(steps);
}

void describe_hit(const struct report *report, const struct piece *piece, const struct hit *hit,
                  struct buffer *steps, struct shown_hit *shown)
{
    const struct hit_legend *const legend = report->legend;
    const uint32_t pattern = legend_pattern(legend, hit);
    const size_t from = hit->start - piece->base;
    const size_t to = hit->end - piece->base;
    /* On a circle, a flank goes round once at most. */
    const size_t flank =
        size_min(report->recipe.flank, piece->period > 0 ? piece->period : SIZE_MAX);

    shown->file = report->file_names[piece->second_mate];
    shown->start = hit->start + piece->shift;
    shown->end = hit->end + piece->shift;
    shown->period = piece->period;
    shown->errors = hit->errors;
    shown->minus = legend_minus(legend, hit);
    shown->amplicon = legend->pairs != NULL;
    shown->name = pattern_name(legend_patterns(legend), pattern);
    shown->pattern = pattern_letters(legend_patterns(legend), pattern);
    shown->before = span_slice(piece->letters, size_less(from, flank), from);
    shown->letters = span_slice(piece->letters, from, to);
    shown->after = span_slice(piece->letters, to, to + size_min(flank, piece->letters.length - to));
    shown->steps = trace(legend, hit, shown->letters, steps);
}
