/* --tsv and --json, which print each of a hit's fields. */
#include "base/put.h"
#include "base/sizes.h"
#include "print/escape.h"
#include "print/table.h"

static void print_heading(struct buffer *out)
{
    for (size_t index = 0; index < COUNT_OF(hit_fields); index++) {
        buffer_append_string(out, hit_fields[index].name);
        buffer_append_byte(out, index + 1 < COUNT_OF(hit_fields) ? '\t' : '\n');
    }
}

static void print_row_with_care(struct printer *printer, const struct resolved_hit *hit,
                                struct buffer *out)
{
    for (const struct field *field = hit_fields; field < hit_fields + COUNT_OF(hit_fields);
         field++) {
        if (field_is_number(field)) {
            table_number(field_shown_number(field, hit), '\t', out);
        } else if (field->type == FIELD_WORD) {
            buffer_append_span(out, field_text(field, hit));
            buffer_append_byte(out, '\t');
        } else {
            table_text(printer, field_text(field, hit), '\t', out);
        }
    }
    out->bytes[out->length - 1] = '\n';
}

/* Nearly every row has nothing to escape, and is written into room that is made once. */
static void print_row(struct printer *printer, const struct resolved_hit *hit, struct buffer *out)
{
    bool plain = printer->plain_names;
    size_t room = 0;
#pragma GCC unroll 16
    for (size_t index = 0; index < COUNT_OF(hit_fields); index++) {
        const struct field *const field = &hit_fields[index];
        room += 1 + (field_is_number(field) ? PUT_NUMBER_ROOM : field_text(field, hit).length);
        plain = plain && (field->type != FIELD_LETTERS || table_is_plain(field_text(field, hit)));
    }
    if (!plain) {
        print_row_with_care(printer, hit, out);
        return;
    }
    uint8_t *at = buffer_reserve(out, room);
#pragma GCC unroll 16
    for (size_t index = 0; index < COUNT_OF(hit_fields); index++) {
        const struct field *const field = &hit_fields[index];
        at = field_is_number(field) ? put_number(at, field_shown_number(field, hit))
                                    : put_span(at, field_text(field, hit));
        at = put_byte(at, index + 1 < COUNT_OF(hit_fields) ? '\t' : '\n');
    }
    buffer_end_at(out, at);
}

/* `record` is a string on line input too, so that each key has one type. */
static void print_object(struct printer *printer, const struct resolved_hit *hit,
                         struct buffer *out)
{
#pragma GCC unroll 16
    for (size_t index = 0; index < COUNT_OF(hit_fields); index++) {
        const struct field *const field = &hit_fields[index];
        buffer_append_string(out, index == 0 ? "{\"" : ",\"");
        buffer_append_string(out, field->name);
        buffer_append_string(out, "\":");
        if (field_is_number(field)) {
            buffer_append_number(out, field_shown_number(field, hit));
        } else if (field->type == FIELD_WORD ||
                   (field->type == FIELD_NAME && printer->plain_names)) {
            buffer_append_byte(out, '"');
            buffer_append_span(out, field_text(field, hit));
            buffer_append_byte(out, '"');
        } else {
            escape_append_json(out, field_text(field, hit));
        }
    }
    buffer_append_string(out, "}\n");
}

const struct format format_tsv = {
    .print_heading = print_heading, .print = print_row, .wanted = RESOLVE_ALL};
const struct format format_json = {.print = print_object, .wanted = RESOLVE_ALL};
