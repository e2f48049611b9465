#include "report/marks.h"

#include "base/ascii.h"
#include "print/color.h"
#include "report/report.h"

static void extend(struct buffer *marks, size_t length)
{
    const size_t more = size_sub_or_zero(length, marks->length);
    memset(buffer_reserve(marks, more), 0, more);
    marks->length += more;
}

/* In a translated hit, a residue's mark goes on all three letters of its codon. Marks past the end
 * of a circular record wrap round to its start. */
static void add_hit(struct record_marks *marks, const struct resolved_hit *hit, struct span own)
{
    const size_t width = hit->width;
    const bool better = hit->errors < marks->errors;
    if (better || hit->end > marks->letters.length)
        marks->errors = hit->errors;
    extend(&marks->letters, (size_t)hit->end);
    for (size_t at = 0; at < hit->end - hit->start; at++) {
        const uint8_t mark =
            own.bytes[hit->minus && !hit->turned ? own.length - 1 - at / width : at / width];
        const size_t letter = (size_t)hit->start + at;
        uint8_t *const target =
            &marks->letters.bytes[hit->period > 0 ? letter % hit->period : letter];
        if (*target == 0 || (better && mark != 0))
            *target = mark;
    }
}

void record_marks_add(struct record_marks *marks, struct report *report,
                      const struct excerpt *excerpt)
{
    struct resolved_hit shown;
    chain_resolve_excerpt(&report->chain, excerpt, &shown);
    marks->length = excerpt->length;
    for (size_t index = 0; index < excerpt->count; index++) {
        if (!hit_is_empty(&excerpt->hits[index])) {
            chain_resolve_hit(&report->chain, excerpt, &excerpt->hits[index], RESOLVE_ALIGNMENT,
                              &shown);
            add_hit(marks, &shown, printer_marks(&report->printer, &shown));
        }
    }
}

void record_marks_print(const struct record_marks *marks, const struct raw_record *record,
                        bool on_header, struct buffer *room, struct buffer *out)
{
    const struct span raw = record->bytes;
    room->length = 0;
    if (on_header || record->format == FORMAT_TEXT) {
        extend(room, on_header ? ascii_skip(raw, 1, " \t") : 0);
        buffer_append_span(room, buffer_span(&marks->letters));
    } else {
        const struct record_parts parts = record_parts_of(record);
        struct letter_walk walk = {record, .sequence = parts.sequence};
        for (size_t letter = 0; letter < marks->letters.length && letter_walk_next(&walk);
             letter++) {
            extend(room, parts.header.length + walk.at);
            room->bytes[room->length - 1] = marks->letters.bytes[letter];
        }
    }
    color_append(out, raw, buffer_span(room));
}
