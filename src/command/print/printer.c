#include "print/printer.h"

#include "base/word.h"
#include "pattern/alphabet.h"
#include "print/color.h"
#include "print/escape.h"

void printer_free(struct printer *printer)
{
    buffer_free(&printer->letters);
    buffer_free(&printer->marks);
    buffer_free(&printer->record);
    buffer_free(&printer->name);
}

void printer_file_name(const struct printer *printer, struct span name, uint8_t separator,
                       struct buffer *out)
{
    printer_color(printer, COLOR_FILE, out);
    escape_append(out, name, printer->terminal ? ESCAPE_CONTROLS : 0);
    printer_color(printer, COLOR_END, out);
    buffer_append_byte(out, printer->null_after_name ? 0 : separator);
}

void printer_name(const struct printer *printer, struct span name, struct buffer *out)
{
    escape_append(out, name, printer->terminal ? ESCAPE_CONTROLS : ESCAPE_SEPARATORS);
}

struct span printer_escape_name(const struct printer *printer, struct span name,
                                struct buffer *room)
{
    room->length = 0;
    printer_name(printer, name, room);
    return buffer_span(room);
}

void printer_position(const struct printer *printer, const struct resolved_hit *hit,
                      struct buffer *out)
{
    printer_name(printer, hit->record, out);
    buffer_append_byte(out, ':');
    buffer_append_number(out, hit->start + 1);
    buffer_append_byte(out, '-');
    buffer_append_number(out, hit->end);
}

void printer_hit_fields(const struct printer *printer, const struct resolved_hit *hit,
                        struct buffer *out)
{
    printer_color(printer, COLOR_POSITION, out);
    printer_position(printer, hit, out);
    printer_color(printer, COLOR_END, out);
    const uint8_t strand[] = {'\t', hit->strand.bytes[0], '\t'};
    buffer_append(out, strand, sizeof strand);
    buffer_append_number(out, hit->errors);
    buffer_append_byte(out, '\t');
    printer_name(printer, hit->pattern, out);
}

struct span printer_marks(struct printer *printer, const struct resolved_hit *hit)
{
    const size_t length = hit->letters.length;
    uint8_t *const marks = memset(buffer_reserve(&printer->marks, length), 0, length);
    if (hit->part_count == 0)
        color_mark_hit(marks, length, hit->ops);
    for (size_t index = 0; index < hit->part_count; index++) {
        const struct resolved_part *const part = &hit->parts[index];
        if (part->ops.length > 0)
            color_mark_hit(marks + (part->start - hit->start), part->letters.length, part->ops);
    }
    return (struct span){marks, length};
}

void printer_highlight(struct printer *printer, const struct resolved_hit *hit, size_t from,
                       size_t to, struct buffer *out)
{
    const struct span letters = span_slice(hit->letters, from, to);
    if (!printer->color) {
        resolved_append_letters(hit, letters, out);
        return;
    }
    const uint8_t *const forward = printer_marks(printer, hit).bytes;
    printer->letters.length = 0;
    resolved_append_letters(hit, letters, &printer->letters);
    uint8_t *const marks = buffer_reserve(&printer->letters, letters.length);
    for (size_t at = 0; at < letters.length; at++)
        marks[at] = forward[hit->turned ? to - 1 - at : from + at];
    color_append(out, buffer_span(&printer->letters), (struct span){marks, letters.length});
}

static void append_flank(const struct resolved_hit *hit, struct span letters, struct buffer *out)
{
    uint8_t *const target = resolved_append_letters(hit, letters, out);
    word_flip_case(target, letters.length, 'A', target);
}

void printer_left_flank(const struct resolved_hit *hit, struct buffer *out)
{
    append_flank(hit, hit->turned ? hit->after : hit->before, out);
}

void printer_right_flank(const struct resolved_hit *hit, struct buffer *out)
{
    append_flank(hit, hit->turned ? hit->before : hit->after, out);
}
