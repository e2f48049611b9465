/* --bed: BED6, with the pattern as name and the errors as score. */
#include "base/put.h"
#include "print/format.h"
#include "print/printer.h"

static struct span name_of(struct printer *printer, const struct resolved_hit *hit)
{
    struct span name = printer_escape_name(printer, hit->pattern, &printer->name);
    if (name.length <= FORMAT_LONGEST_PLAIN_NAME)
        return name;
    printer->cut_name = true;
    /* The cut must not fall within a character of UTF-8. */
    for (name.length = FORMAT_LONGEST_PLAIN_NAME;
         name.length > FORMAT_LONGEST_PLAIN_NAME - 3 && (name.bytes[name.length] & 0xc0) == 0x80;)
        name.length--;
    return name;
}

static inline void print_interval(struct printer *printer, const struct resolved_hit *hit,
                                  uint64_t start, uint64_t end, struct buffer *out)
{
    const struct span record = printer->plain_names
                                   ? hit->record
                                   : printer_escape_name(printer, hit->record, &printer->record);
    const struct span name = printer->plain_names ? hit->pattern : name_of(printer, hit);
    const uint64_t errors = hit->errors;
    const uint8_t strand = hit->strand.bytes[0];
    uint8_t *at = buffer_reserve(out, record.length + name.length + (size_t)4 * PUT_NUMBER_ROOM);
    at = put_byte(put_span(at, record), '\t');
    at = put_byte(put_number(at, start), '\t');
    at = put_byte(put_number(at, end), '\t');
    at = put_byte(put_span(at, name), '\t');
    at = put_byte(put_number(at, errors), '\t');
    buffer_end_at(out, put_byte(put_byte(at, strand), '\n'));
}

static void print_intervals(struct printer *printer, const struct resolved_hit *hit,
                            struct buffer *out)
{
    const bool crosses_origin = hit->period > 0 && hit->end > hit->period;
    print_interval(printer, hit, hit->start, crosses_origin ? hit->period : hit->end, out);
    if (crosses_origin)
        print_interval(printer, hit, 0, hit->end - hit->period, out);
}

const struct format format_bed = {.print = print_intervals};
