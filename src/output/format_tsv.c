/* --tsv: a table with a row per hit. */
#include "output/cigar.h"
#include "output/format.h"
#include "output/table.h"

static void print_row(struct printer *printer, const struct shown_hit *hit, struct buffer *out)
{
    table_text(printer, hit->file, '\t', out);
    table_text(printer, hit->record, '\t', out);
    table_number(hit->start + 1, '\t', out);
    table_number(hit->end, '\t', out);
    buffer_append_byte(out, printer_strand(hit));
    buffer_append_byte(out, '\t');
    table_number(hit->errors, '\t', out);
    table_text(printer, hit->name, '\t', out);
    table_text(printer, printer_match(printer, hit), '\t', out);
    cigar_append(out, hit->ops, hit->minus);
    buffer_append_byte(out, '\n');
}

const struct format format_tsv = {
    .heading = "file\trecord\tstart\tend\tstrand\terrors\tpattern\tmatch\tcigar\n",
    .trace = TRACE_ALWAYS,
    .print = print_row,
};
