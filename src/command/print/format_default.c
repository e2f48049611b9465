/* The default output for records, a line per hit, and -o, which is the same without flanks. */
#include "print/format.h"
#include "print/printer.h"

enum {
    END_SHOWN = 25,
    LONGEST_UNABRIDGED = 60,
};

static void print_lead(const struct printer *printer, const struct resolved_hit *hit,
                       struct buffer *out)
{
    printer_file_prefix(printer, hit->file, ':', out);
    if (printer->positions) {
        printer_hit_fields(printer, hit, out);
        buffer_append_byte(out, '\t');
    }
}

static void print_shortened(struct printer *printer, const struct resolved_hit *hit,
                            struct buffer *out)
{
    const size_t length = hit->letters.length;
    for (unsigned end = 0; end < 2; end++) {
        const size_t from = end == hit->turned ? 0 : length - END_SHOWN;
        printer_highlight(printer, hit, from, from + END_SHOWN, out);
        buffer_append_string(out, end == 0 ? "..." : "");
    }
}

static void print_in_context(struct printer *printer, const struct resolved_hit *hit,
                             struct buffer *out)
{
    print_lead(printer, hit, out);
    printer_left_flank(hit, out);
    if (hit->abridged && hit->letters.length > LONGEST_UNABRIDGED)
        print_shortened(printer, hit, out);
    else
        printer_highlight(printer, hit, 0, hit->letters.length, out);
    printer_right_flank(hit, out);
    buffer_append_byte(out, '\n');
}

static void print_alone(struct printer *printer, const struct resolved_hit *hit, struct buffer *out)
{
    print_lead(printer, hit, out);
    printer_highlight(printer, hit, 0, hit->letters.length, out);
    buffer_append_byte(out, '\n');
}

const struct format format_default = {
    .colored = true,
    .flanks = true,
    .print = print_in_context,
};

const struct format format_only_matching = {.colored = true, .print = print_alone};
