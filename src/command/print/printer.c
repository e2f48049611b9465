#include "print/printer.h"

#include "base/word.h"
#include "pattern/alphabet.h"
#include "print/color.h"
#include "print/escape.h"

void printer_free(struct printer *printer)
{
    buffer_free(&printer->letters);
    buffer_free(&printer->marks);
    for (size_t field = 0; field < FIELD_COUNT; field++)
        buffer_free(&printer->fields[field]);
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

void printer_position(const struct printer *printer, const struct shown_hit *hit,
                      struct buffer *out)
{
    printer_name(printer, hit->record, out);
    buffer_append_byte(out, ':');
    buffer_append_number(out, hit->start + 1);
    buffer_append_byte(out, '-');
    buffer_append_number(out, hit->end);
}

void printer_hit_fields(const struct printer *printer, const struct shown_hit *hit,
                        struct buffer *out)
{
    printer_color(printer, COLOR_POSITION, out);
    printer_position(printer, hit, out);
    printer_color(printer, COLOR_END, out);
    const uint8_t strand[] = {'\t', printer_strand(hit), '\t'};
    buffer_append(out, strand, sizeof strand);
    buffer_append_number(out, hit->errors);
    buffer_append_byte(out, '\t');
    printer_name(printer, hit->name, out);
}

/* Copies `letters` to `target`, flipping the case of the 26 letters from `first` ('a' or 'A') on.
 * word_between sets 0x80 in each such byte, which the shift turns into the case bit 0x20. It works
 * in whole words, so both arrays must be padded like a buffer. */
static void flip_case(const uint8_t *letters, size_t length, uint8_t first, uint8_t *target)
{
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        const uint64_t word = word_load(letters + at);
        word_store(target + at,
                   word ^ word_between(word, first, (uint8_t)(first + ('Z' - 'A'))) >> 2);
    }
}

/* Appends letters in capitals and in the pattern's direction, and returns where they went. */
static uint8_t *append_oriented(struct span letters, bool minus, struct buffer *out)
{
    uint8_t *const target = buffer_reserve(out, letters.length);
    out->length += letters.length;
    if (minus)
        alphabet_reverse_complement(letters.bytes, letters.length, target);
    else
        flip_case(letters.bytes, letters.length, 'a', target);
    return target;
}

struct span printer_match(struct printer *printer, const struct shown_hit *hit)
{
    if (printer->keep_case)
        return hit->letters;
    printer->letters.length = 0;
    append_oriented(hit->letters, hit->turned, &printer->letters);
    return buffer_span(&printer->letters);
}

void printer_highlighted_match(struct printer *printer, const struct shown_hit *hit,
                               struct buffer *out)
{
    if (printer->color) {
        const size_t length = hit->marks.length;
        uint8_t *const marks = buffer_reserve(&printer->marks, length);
        for (size_t at = 0; at < length; at++)
            marks[at] = hit->marks.bytes[hit->turned ? length - 1 - at : at];
        color_append(out, printer_match(printer, hit), (struct span){marks, length});
    } else if (printer->keep_case) {
        buffer_append_span(out, hit->letters);
    } else {
        append_oriented(hit->letters, hit->turned, out);
    }
}

static void append_flank(struct span letters, bool minus, struct buffer *out)
{
    uint8_t *const target = append_oriented(letters, minus, out);
    flip_case(target, letters.length, 'A', target);
}

void printer_left_flank(const struct shown_hit *hit, struct buffer *out)
{
    append_flank(hit->turned ? hit->after : hit->before, hit->turned, out);
}

void printer_right_flank(const struct shown_hit *hit, struct buffer *out)
{
    append_flank(hit->turned ? hit->before : hit->after, hit->turned, out);
}
