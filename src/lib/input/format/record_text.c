#include "input/format/record_text.h"

#include "base/ascii.h"
#include "input/format/record_parts.h"

struct span record_text(const struct chunk *chunk, const struct chunk_record *record,
                        enum input_format format, struct buffer *room)
{
    if (format != FORMAT_FASTA && format != FORMAT_FASTQ)
        return span_slice(chunk->letters, record->start, record->start + record->length);
    const struct raw_record raw = {chunk_record_raw(chunk, record), format, record->length, false};
    struct span rest = record_parts_of(&raw).sequence;
    /* Most records are a single line of letters, and need no copy. */
    if (rest.length == record->length + 1 && rest.bytes[record->length] == '\n')
        return span_slice(rest, 0, record->length);
    room->length = 0;
    buffer_reserve(room, rest.length);
    while (rest.length > 0) {
        const struct span line = record_take_line(&rest, format);
        if (ascii_is_among(ascii_at(ascii_trim(line), 0), ";#"))
            buffer_append_byte(room, '\n');
        else
            buffer_append_span(room, line);
    }
    return buffer_span(room);
}
