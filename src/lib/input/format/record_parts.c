#include "input/format/record_parts.h"

#include "base/ascii.h"

struct span record_take_line(struct span *text, enum input_format format)
{
    const uint8_t *const newline = memchr(text->bytes, '\n', text->length);
    size_t length = newline != NULL ? (size_t)(newline - text->bytes) + 1 : text->length;
    const uint8_t *const other = format == FORMAT_FASTA ? memchr(text->bytes, '\r', length) : NULL;
    if (other != NULL && other + 1 != newline)
        length = (size_t)(other - text->bytes) + 1;
    const struct span line = span_slice(*text, 0, length);
    *text = ascii_rest(*text, length);
    return line;
}

bool letter_walk_next(struct letter_walk *walk)
{
    const struct raw_record *const record = walk->record;
    while (walk->at < walk->sequence.length) {
        const uint8_t byte = walk->sequence.bytes[walk->at];
        if (record->format == FORMAT_FASTA && !walk->within_line && (byte == ';' || byte == '#')) {
            struct span rest = ascii_rest(walk->sequence, walk->at);
            walk->at += record_take_line(&rest, FORMAT_FASTA).length;
            continue;
        }
        const bool visible = byte > ' ' && byte <= '~';
        walk->at++;
        walk->visible += visible;
        walk->within_line = visible || (walk->within_line && byte != '\n' && byte != '\r');
        if (visible && !ascii_is_digit(byte) && !(record->drops_gaps && gaps_is_one(byte)))
            return true;
    }
    return false;
}

/* Whether the parser skipped a PIR title under the header. If it did, the text below the header has
 * more letters than the record has. */
static bool has_title(const struct raw_record *record, struct span rest)
{
    struct letter_walk walk = {.record = record, .sequence = rest};
    uint64_t letters = 0;
    while (ascii_at(record->bytes, 3) == ';' && letter_walk_next(&walk))
        letters++;
    return letters > record->length;
}

struct record_parts record_parts_of(const struct raw_record *record)
{
    const struct span all = record->bytes;
    struct span rest = all;
    struct record_parts parts = {0};
    if (ascii_at(all, 0) == (record->format == FORMAT_FASTQ ? '@' : '>'))
        record_take_line(&rest, record->format);
    if (record->format == FORMAT_FASTA && has_title(record, rest))
        record_take_line(&rest, FORMAT_FASTA);
    parts.header = span_slice(all, 0, all.length - rest.length);
    parts.sequence = rest;
    if (record->format == FORMAT_FASTQ) {
        while (rest.length > 0 && rest.bytes[0] != '+')
            record_take_line(&rest, FORMAT_FASTQ);
        parts.sequence.length -= rest.length;
        parts.plus_line = record_take_line(&rest, FORMAT_FASTQ);
        parts.qualities = rest;
    }
    return parts;
}

struct span record_text(const struct chunk *chunk, const struct chunk_record *record,
                        enum input_format format, struct buffer *room)
{
    if (format != FORMAT_FASTA && format != FORMAT_FASTQ)
        return span_slice(chunk->letters, record->start, record->start + record->length);
    const struct raw_record raw = {
        .bytes = chunk_record_raw(chunk, record), .format = format, .length = record->length};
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
