/* The style of the output, and the fields that several formats share. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "print/format.h"

struct printer {
    bool color;
    bool terminal;
    bool file_names;
    bool null_after_name;
    bool positions;
    bool plain_names; /* the hit's file, record and pattern need no escaping, quoting or cutting */

    bool quoted;           /* a table's cell has been given a ' in front */
    bool cut_name;         /* a name was too long for BED */
    struct buffer letters; /* working room */
    struct buffer marks;
    struct buffer record;
    struct buffer name;
};

void printer_free(struct printer *printer);

/* Appends an escape code from color.h, if colour is on. */
static inline void printer_color(const struct printer *printer, const char *code,
                                 struct buffer *out)
{
    if (printer->color)
        buffer_append_string(out, code);
}

/* Appends a file's name, then `separator` or the NUL that replaces it. */
void printer_file_name(const struct printer *printer, struct span name, uint8_t separator,
                       struct buffer *out);

/* As printer_file_name, but only if results are prefixed with their file's name. */
static inline void printer_file_prefix(const struct printer *printer, struct span name,
                                       uint8_t separator, struct buffer *out)
{
    if (printer->file_names)
        printer_file_name(printer, name, separator, out);
}

/* Appends an ID or name so that it stays within one field of one line. */
void printer_name(const struct printer *printer, struct span name, struct buffer *out);

/* As printer_name, but overwrites `room` and returns the result. */
struct span printer_escape_name(const struct printer *printer, struct span name,
                                struct buffer *room);

/* Appends ID:START-END. */
void printer_position(const struct printer *printer, const struct resolved_hit *hit,
                      struct buffer *out);

/* Appends position, strand, errors and name, with tabs between them. */
void printer_hit_fields(const struct printer *printer, const struct resolved_hit *hit,
                        struct buffer *out);

/* An enum color_mark for each of an aligned hit's letters, valid until the next call. */
struct span printer_marks(struct printer *printer, const struct resolved_hit *hit);

/* Appends the hit's letters [from, to) as they are shown, highlighted if colour is on. */
void printer_highlight(struct printer *printer, const struct resolved_hit *hit, size_t from,
                       size_t to, struct buffer *out);

/* These append the flank that is shown to the left or to the right of the match, in lower case. */
void printer_left_flank(const struct resolved_hit *hit, struct buffer *out);
void printer_right_flank(const struct resolved_hit *hit, struct buffer *out);
