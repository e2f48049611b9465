#include "print/line.h"

#include "print/color.h"

static void print_number(const struct printer *printer, uint64_t number, uint8_t separator,
                         struct buffer *out)
{
    printer_color(printer, COLOR_POSITION, out);
    buffer_append_number(out, number);
    printer_color(printer, COLOR_END, out);
    buffer_append_byte(out, separator);
}

void line_print_lead(const struct printer *printer, const struct line_lead *lead,
                     struct buffer *out)
{
    const uint8_t separator = lead->context ? '-' : ':';
    printer_file_prefix(printer, lead->file, separator, out);
    if (!printer->positions)
        return;
    print_number(printer, lead->number, separator, out);
    if (lead->column > 0)
        print_number(printer, lead->column, separator, out);
}
