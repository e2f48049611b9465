#include "print/color.h"

#include "base/sizes.h"

void color_mark_hit(uint8_t *marks, size_t length, struct span ops)
{
    for (size_t at = 0; at < length; at++)
        marks[at] |= MARK_HIT;
    size_t at = 0;
    for (size_t column = 0; column < ops.length; column++) {
        const uint8_t op = ops.bytes[column];
        if (op == 'S')
            continue;
        if (op == 'I') {
            marks[size_sub_or_zero(at, 1)] |= MARK_BESIDE_DELETION;
            marks[size_min(at, length - 1)] |= MARK_BESIDE_DELETION;
            continue;
        }
        if (op != '=')
            marks[at] |= op == 'X' ? MARK_SUBSTITUTED : MARK_INSERTED;
        at++;
    }
}

static const char *style_of(unsigned mark)
{
    const bool underlined = (mark & MARK_BESIDE_DELETION) != 0;
    if ((mark & MARK_INSERTED) != 0)
        return underlined ? "\033[4;30;43m" : "\033[30;43m";
    if ((mark & MARK_SUBSTITUTED) != 0)
        return underlined ? "\033[1;4;97;41m" : "\033[1;97;41m";
    return underlined ? "\033[1;4;97;44m" : COLOR_HIT;
}

bool color_starts_code(struct span text)
{
    for (unsigned mark = MARK_HIT; mark < 2 * MARK_INSERTED; mark++) {
        if (span_starts_with(text, style_of(mark)))
            return true;
    }
    return span_starts_with(text, COLOR_END) || span_starts_with(text, COLOR_FILE) ||
           span_starts_with(text, COLOR_POSITION);
}

/* Returns the combined marks of the UTF-8 character at `*at`, and moves `*at` past it. A character
 * is coloured as a whole, because an escape code must not split its bytes. */
static unsigned take_character(struct span text, struct span marks, size_t *at)
{
    const bool lead = text.bytes[*at] >= 0xc0;
    unsigned mark = 0;
    do {
        mark |= *at < marks.length ? marks.bytes[*at] : 0U;
        ++*at;
    } while (lead && *at < text.length && (text.bytes[*at] & 0xc0) == 0x80);
    return mark;
}

static void append_run(struct buffer *out, struct span run, unsigned mark)
{
    if (mark != 0)
        buffer_append_string(out, style_of(mark));
    buffer_append_span(out, run);
    if (mark != 0)
        buffer_append_string(out, COLOR_END);
}

void color_append(struct buffer *out, struct span text, struct span marks)
{
    size_t run_start = 0;
    unsigned run_mark = 0;
    size_t at = 0;
    while (at < size_min(text.length, marks.length)) {
        const size_t character = at;
        const unsigned mark = take_character(text, marks, &at);
        if (mark != run_mark) {
            append_run(out, span_slice(text, run_start, character), run_mark);
            run_start = character;
            run_mark = mark;
        }
    }
    append_run(out, span_slice(text, run_start, at), run_mark);
    buffer_append_span(out, span_slice(text, at, text.length));
}
