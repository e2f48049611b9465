#include "report/describe.h"

#include "base/sizes.h"
#include "engine/approximate/alignment.h"

struct span describe_record(const struct report *report, const struct excerpt *excerpt,
                            struct buffer *room)
{
    if (excerpt->id.length > 0)
        return excerpt->id;
    room->length = 0;
    chunk_append_made_up_id(room, excerpt->number, report->recipe.lines);
    return buffer_span(room);
}

static struct span trace(const struct hit_legend *legend, const struct hit *hit,
                         struct span letters, struct buffer *ops)
{
    if (ops == NULL || legend->pairs != NULL || legend->query->needles[hit->needle].regex)
        return (struct span){0};
    if (hit->errors > 0) {
        const struct needle *const needle = &legend->query->needles[hit->needle];
        alignment_trace(legend->query, needle, letters, hit->errors, ops);
    } else {
        ops->length = 0;
        memset(buffer_reserve(ops, letters.length), '=', letters.length);
        ops->length = letters.length;
    }
    return buffer_span(ops);
}

void describe_hit(const struct report *report, const struct excerpt *excerpt, const struct hit *hit,
                  struct buffer *ops, struct shown_hit *shown)
{
    const struct hit_legend *const legend = report->legend;
    const uint32_t pattern = legend_pattern(legend, hit);
    const size_t from = hit->start - excerpt->base;
    const size_t to = hit->end - excerpt->base;
    /* On a circle, a flank goes round once at most. */
    const size_t flank =
        size_min(report->recipe.flank, excerpt->period > 0 ? excerpt->period : SIZE_MAX);

    shown->file = report->file_names[excerpt->second_mate];
    shown->start = hit->start + excerpt->shift;
    shown->end = hit->end + excerpt->shift;
    shown->period = excerpt->period;
    shown->errors = hit->errors;
    shown->minus = legend_minus(legend, hit);
    shown->amplicon = legend->pairs != NULL;
    shown->name = pattern_name(legend_patterns(legend), pattern);
    shown->pattern = pattern_letters(legend_patterns(legend), pattern);
    shown->before = span_slice(excerpt->letters, size_sub_or_zero(from, flank), from);
    shown->letters = span_slice(excerpt->letters, from, to);
    shown->after =
        span_slice(excerpt->letters, to, to + size_min(flank, excerpt->letters.length - to));
    shown->ops = trace(legend, hit, shown->letters, ops);
}
