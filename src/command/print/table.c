#include "print/table.h"

#include "print/escape.h"

/* A spreadsheet takes the quotes off a field such as "=1+1", and then has a formula. */
static bool looks_like_formula(struct span text)
{
    const uint8_t first = text.length > 0 ? text.bytes[0] : 0;
    return first == '=' || first == '+' || first == '-' || first == '@' || first == '"';
}

bool table_is_plain(struct span text)
{
    return !looks_like_formula(text) && escape_is_needless(text);
}

void table_text(struct printer *printer, struct span text, uint8_t end, struct buffer *out)
{
    if (looks_like_formula(text)) {
        printer->quoted = true;
        buffer_append_byte(out, '\'');
    }
    const unsigned controls = printer->terminal ? ESCAPE_CONTROLS : ESCAPE_SEPARATORS;
    escape_append(out, text, controls | ESCAPE_BACKSLASH);
    buffer_append_byte(out, end);
}
