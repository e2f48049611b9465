#include "input/format/record_text.h"

#include "base/ascii.h"

/* Removes the first line from `text` and returns it with its line end. */
static struct span take_line(struct span *text)
{
    size_t length = 0;
    while (length < text->length && text->bytes[length] != '\n' && text->bytes[length] != '\r')
        length++;
    length += span_starts_with(ascii_rest(*text, length), "\r\n") ? 2 : length < text->length;
    const struct span line = span_slice(*text, 0, length);
    *text = ascii_rest(*text, length);
    return line;
}

struct span record_text(const struct chunk *chunk, const struct chunk_record *record,
                        enum input_format format, struct buffer *room)
{
    if (format != FORMAT_FASTA && format != FORMAT_FASTQ)
        return span_slice(chunk->letters, record->start, record->start + record->length);
    struct span rest = chunk_record_raw(chunk, record);
    if (ascii_is_among(ascii_at(rest, 0), ">@"))
        take_line(&rest);
    /* Most records are a single line of letters, and need no copy. */
    if (rest.length == record->length + 1 && rest.bytes[record->length] == '\n')
        return span_slice(rest, 0, record->length);
    room->length = 0;
    buffer_reserve(room, rest.length);
    while (rest.length > 0 && !(format == FORMAT_FASTQ && rest.bytes[0] == '+')) {
        const struct span line = take_line(&rest);
        if (ascii_is_among(ascii_at(ascii_trim(line), 0), ";#"))
            buffer_append_byte(room, '\n');
        else
            buffer_append_span(room, line);
    }
    return buffer_span(room);
}
