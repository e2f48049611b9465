/* --bed: BED6, with the pattern as name and the errors as score. */
#include "output/format.h"
#include "output/table.h"

static void print_interval(const struct printer *printer, const struct shown_hit *hit,
                           uint64_t start, uint64_t end, struct buffer *out)
{
    printer_name(printer, hit->record, out);
    buffer_append_byte(out, '\t');
    table_number(start, '\t', out);
    table_number(end, '\t', out);
    printer_name(printer, hit->name, out);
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

const struct format format_bed = {.steps = STEPS_NEVER, .print = print_intervals};
