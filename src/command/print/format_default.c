/* The default output for records, a line per hit, and -o, which is the same without flanks. */
#include "print/format.h"
#include "print/printer.h"

enum {
    AMPLICON_END_SHOWN = 25,
    LONGEST_WHOLE_AMPLICON = 60,
};

static void print_lead(const struct printer *printer, const struct shown_hit *hit,
                       struct buffer *out)
{
    printer_file_prefix(printer, hit->file, ':', out);
    if (printer->positions) {
        printer_hit_fields(printer, hit, out);
        buffer_append_byte(out, '\t');
    }
}

static void print_shortened(struct printer *printer, const struct shown_hit *hit,
                            struct buffer *out)
{
    const size_t length = hit->letters.length;
    struct shown_hit part = *hit;
    for (unsigned end = 0; end < 2; end++) {
        const size_t from = end == hit->turned ? 0 : length - AMPLICON_END_SHOWN;
        part.letters = span_slice(hit->letters, from, from + AMPLICON_END_SHOWN);
        if (hit->marks.length > 0)
            part.marks = span_slice(hit->marks, from, from + AMPLICON_END_SHOWN);
        printer_highlighted_match(printer, &part, out);
        buffer_append_string(out, end == 0 ? "..." : "");
    }
}

static void print_in_context(struct printer *printer, const struct shown_hit *hit,
                             struct buffer *out)
{
    print_lead(printer, hit, out);
    printer_left_flank(hit, out);
    if (hit->amplicon && hit->letters.length > LONGEST_WHOLE_AMPLICON)
        print_shortened(printer, hit, out);
    else
        printer_highlighted_match(printer, hit, out);
    printer_right_flank(hit, out);
    buffer_append_byte(out, '\n');
}

static void print_alone(struct printer *printer, const struct shown_hit *hit, struct buffer *out)
{
    print_lead(printer, hit, out);
    printer_highlighted_match(printer, hit, out);
    buffer_append_byte(out, '\n');
}

const struct format format_default = {
    .trace = TRACE_IN_COLOR,
    .flanks = true,
    .print = print_in_context,
};

const struct format format_only_matching = {.trace = TRACE_IN_COLOR, .print = print_alone};
