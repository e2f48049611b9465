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

/* The hit's letters, with the pads that stand beside them. */
static struct zone zone_of(const struct query *query, const struct needle *needle,
                           const struct excerpt *excerpt, const struct shown_hit *shown)
{
    const bool linear = excerpt->period == 0 || needle->at_head || needle->at_tail;
    const size_t pads = linear ? query->options.overhang : 0;
    return (struct zone){.letters = shown->letters,
                         .pads_before = shown->start == 0 ? pads : 0,
                         .pads_after = shown->end == excerpt->length ? pads : 0};
}

void describe_alignment(const struct hit_legend *legend, const struct excerpt *excerpt,
                        const struct hit *hit, struct buffer *ops, struct shown_hit *shown)
{
    const struct query *const query = legend->query;
    const struct needle *const needle = legend->pairs == NULL ? &query->needles[hit->needle] : NULL;
    const struct span letters = shown->letters;
    ops->length = 0;
    if (needle == NULL || needle->regex) {
        shown->ops = (struct span){0};
        return;
    }
    struct zone zone = zone_of(query, needle, excerpt, shown);
    if (zone.pads_before + zone.pads_after > 0) {
        zone_fit_pads(query, needle, hit->errors, &zone, ops);
        alignment_trace_padded(query, needle, &zone, hit->errors, ops);
    } else if (hit->errors > 0) {
        alignment_trace(query, needle, letters, hit->errors, ops);
    } else {
        memset(buffer_reserve(ops, letters.length), '=', letters.length);
        ops->length = letters.length;
    }
    shown->ops = buffer_span(ops);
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
