/* --fasta: a record per hit, on one line. The name gives the hit's own place, without flanks. */
#include "print/format.h"
#include "print/printer.h"

static void print_record(struct printer *printer, const struct resolved_hit *hit,
                         struct buffer *out)
{
    const uint8_t strand[] = {'(', hit->strand.bytes[0], ')', '\n'};
    buffer_append_byte(out, '>');
    printer_position(printer, hit, out);
    buffer_append(out, strand, sizeof strand);
    printer_left_flank(hit, out);
    resolved_append_letters(hit, hit->letters, out);
    printer_right_flank(hit, out);
    buffer_append_byte(out, '\n');
}

const struct format format_fasta = {.flanks = true, .print = print_record};
