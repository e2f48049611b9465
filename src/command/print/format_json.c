/* --json: an object per line, with the keys of --tsv. `record` is a string on line input too, so
 * that each key has one type. */
#include "match/cigar.h"
#include "print/escape.h"
#include "print/format.h"
#include "print/printer.h"

static void print_object(struct printer *printer, const struct shown_hit *hit, struct buffer *out)
{
    buffer_append_string(out, "{\"file\":");
    escape_append_json(out, hit->file);
    buffer_append_string(out, ",\"record\":");
    escape_append_json(out, hit->record);
    buffer_append_string(out, ",\"start\":");
    buffer_append_number(out, hit->start + 1);
    buffer_append_string(out, ",\"end\":");
    buffer_append_number(out, hit->end);
    buffer_append_string(out, ",\"strand\":\"");
    buffer_append_byte(out, printer_strand(hit));
    buffer_append_string(out, "\",\"errors\":");
    buffer_append_number(out, hit->errors);
    buffer_append_string(out, ",\"pattern\":");
    escape_append_json(out, hit->name);
    buffer_append_string(out, ",\"match\":");
    escape_append_json(out, printer_match(printer, hit));
    buffer_append_string(out, ",\"cigar\":\"");
    cigar_append(out, hit->ops, hit->turned);
    buffer_append_string(out, "\"}\n");
}

const struct format format_json = {.trace = TRACE_ALWAYS, .print = print_object};
