/* The cells of tab-separated tables, which people open in spreadsheets. */
#pragma once

#include "print/printer.h"

/* True only if the text goes into every output as it is. */
bool table_is_plain(struct span text);

/* Each appends a cell and then `end`, a tab or a newline. */
void table_text(struct printer *printer, struct span text, uint8_t end, struct buffer *out);

static inline void table_number(uint64_t number, uint8_t end, struct buffer *out)
{
    buffer_append_number(out, number);
    buffer_append_byte(out, end);
}
