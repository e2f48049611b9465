/* --bed: BED6, with the pattern as name and the errors as score. */
#include "output/format.h"
#include "output/table.h"

enum {
    LONGEST_NAME = 255,
};

static void print_name(struct printer *printer, struct span name, struct buffer *out)
{
    const size_t start = out->length;
    printer_name(printer, name, out);
    if (out->length - start <= LONGEST_NAME)
        return;
    printer->cut_name = true;
    /* The cut must not fall within a character of UTF-8. */
    for (out->length = start + LONGEST_NAME;
         out->length > start + LONGEST_NAME - 3 && (out->bytes[out->length] & 0xc0) == 0x80;)
        out->length--;
}

static void print_interval(struct printer *printer, const struct shown_hit *hit, uint64_t start,
                           uint64_t end, struct buffer *out)
{
    printer_name(printer, hit->record, out);
    buffer_append_byte(out, '\t');
    table_number(start, '\t', out);
    table_number(end, '\t', out);
    print_name(printer, hit->name, out);
    buffer_append_byte(out, '\t');
    table_number(hit->errors, '\t', out);
    buffer_append_byte(out, printer_strand(hit));
    buffer_append_byte(out, '\n');
}

static void print_intervals(struct printer *printer, const struct shown_hit *hit,
                            struct buffer *out)
{
    const bool crosses_origin = hit->period > 0 && hit->end > hit->period;
    print_interval(printer, hit, hit->start, crosses_origin ? hit->period : hit->end, out);
    if (crosses_origin)
        print_interval(printer, hit, 0, hit->end - hit->period, out);
}

const struct format format_bed = {.trace = TRACE_NEVER, .print = print_intervals};
