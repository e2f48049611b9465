/* --tsv: a table with a row per hit. */
#include "base/put.h"
#include "match/cigar.h"
#include "print/format.h"
#include "print/table.h"

static void print_row(struct printer *printer, const struct shown_hit *hit, struct buffer *out)
{
    struct buffer *const rooms = printer->fields;
    const struct span file =
        hit->plain ? hit->file : table_cell(printer, hit->file, &rooms[FIELD_FILE]);
    const struct span record =
        hit->plain ? hit->record : table_cell(printer, hit->record, &rooms[FIELD_RECORD]);
    const struct span name =
        hit->plain ? hit->name : table_cell(printer, hit->name, &rooms[FIELD_NAME]);
    const struct span match = table_cell(printer, printer_match(printer, hit), &rooms[FIELD_MATCH]);
    uint8_t *at = buffer_reserve(out, file.length + record.length + name.length + match.length +
                                          (size_t)4 * PUT_NUMBER_ROOM);
    at = put_byte(put_span(at, file), '\t');
    at = put_byte(put_span(at, record), '\t');
    at = put_byte(put_number(at, hit->start + 1), '\t');
    at = put_byte(put_number(at, hit->end), '\t');
    at = put_byte(put_byte(at, printer_strand(hit)), '\t');
    at = put_byte(put_number(at, hit->errors), '\t');
    at = put_byte(put_span(at, name), '\t');
    buffer_end_at(out, put_byte(put_span(at, match), '\t'));
    cigar_append(out, hit->ops, hit->turned);
    buffer_append_byte(out, '\n');
}

const struct format format_tsv = {
    .heading = "file\trecord\tstart\tend\tstrand\terrors\tpattern\tmatch\tcigar\n",
    .trace = TRACE_ALWAYS,
    .print = print_row,
};
