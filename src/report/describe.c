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

struct span describe_alignment(const struct hit_legend *legend, const struct hit *hit,
                               struct span letters, struct buffer *ops)
{
    if (legend->pairs != NULL || legend->query->needles[hit->needle].regex)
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

void describe_excerpt(const struct report *report, const struct excerpt *excerpt,
                      struct shown_hit *shown)
{
    shown->file = report->file_names[excerpt->second_mate];
    shown->period = excerpt->period;
    shown->amplicon = report->legend->pairs != NULL;
    shown->plain = false;
    shown->before = shown->after = shown->ops = (struct span){excerpt->letters.bytes, 0};
}
