#include "print/trim.h"

#include "base/ascii.h"
#include "base/put.h"
#include "print/header_tags.h"

/* The fast path for a FASTQ record of four plain lines, which is cut by offsets alone. Returns
 * false, having appended nothing, for any other layout, and if the header has tags to rewrite. */
static bool append_plain_read(const struct raw_record *record, size_t from, size_t to,
                              struct buffer *out)
{
    const struct span raw = record->bytes;
    const size_t length = (size_t)record->length;
    const size_t letters =
        (size_t)((const uint8_t *)memchr(raw.bytes, '\n', raw.length) - raw.bytes) + 1;
    const size_t plus = letters + length; /* offset of the newline before the '+' */
    if (raw.length != plus + 3 + length + 1 || memcmp(raw.bytes + plus, "\n+\n", 3) != 0 ||
        raw.bytes[raw.length - 1] != '\n' || header_tags_count_letters(span_slice(raw, 0, letters)))
        return false;
    uint8_t *at = put_span(buffer_reserve(out, raw.length), span_slice(raw, 0, letters));
    at = put_span(at, span_slice(raw, letters + from, letters + to));
    at = put_span(at, span_slice(raw, plus, plus + 3));
    buffer_end_at(out,
                  put_byte(put_span(at, span_slice(raw, plus + 3 + from, plus + 3 + to)), '\n'));
    return true;
}

static const char *line_end_of(struct span raw)
{
    const uint8_t *const newline = memchr(raw.bytes, '\n', raw.length);
    return newline != NULL && newline > raw.bytes && newline[-1] == '\r' ? "\r\n" : "\n";
}

/* The width at which the sequence is wrapped: the number of letters on its first line that has any.
 * Returns 0 if all letters are on one line. */
static size_t line_width(const struct raw_record *record, struct span sequence)
{
    struct letter_walk walk = {record, .sequence = sequence};
    for (size_t width = 0, last = 0; letter_walk_next(&walk); width++, last = walk.at) {
        if (width > 0 && memchr(sequence.bytes + last, '\n', walk.at - last) != NULL)
            return width;
    }
    return 0;
}

static void append_letters(const struct raw_record *record, struct span sequence, uint64_t from,
                           uint64_t to, struct buffer *out)
{
    const char *const line_end = line_end_of(record->bytes);
    const size_t width = record->format == FORMAT_FASTA ? line_width(record, sequence) : 0;
    struct letter_walk walk = {record, .sequence = sequence};
    for (uint64_t letter = 0, column = 0; letter < to && letter_walk_next(&walk); letter++) {
        if (letter < from)
            continue;
        if (column == width && width > 0) {
            buffer_append_string(out, line_end);
            column = 0;
        }
        buffer_append_byte(out, sequence.bytes[walk.at - 1]);
        column++;
    }
    buffer_append_string(out, line_end);
}

static void append_qualities(const struct raw_record *record, const struct record_parts *parts,
                             uint64_t from, uint64_t to, struct buffer *out)
{
    const struct span qualities = parts->qualities;
    struct letter_walk walk = {record, .sequence = parts->sequence};
    size_t at = 0;
    size_t visible = 0;
    for (uint64_t letter = 0; letter < to && letter_walk_next(&walk); letter++) {
        for (; visible < walk.visible && at < qualities.length; at++)
            visible += qualities.bytes[at] > ' ' && qualities.bytes[at] <= '~';
        if (letter >= from)
            buffer_append_byte(out, qualities.bytes[at - 1]);
    }
    buffer_append_string(out, line_end_of(record->bytes));
}

static bool append_tagged_header(const struct raw_record *record, const struct record_parts *parts,
                                 uint64_t from, uint64_t to, struct buffer *out)
{
    struct buffer letters = {0};
    for (struct letter_walk walk = {record, .sequence = parts->sequence}; letter_walk_next(&walk);)
        buffer_append_byte(&letters, parts->sequence.bytes[walk.at - 1]);
    const bool all_kept =
        header_tags_append_cut(parts->header, buffer_span(&letters), (size_t)from, (size_t)to, out);
    buffer_free(&letters);
    return all_kept;
}

bool trim_append(const struct raw_record *record, uint64_t from, uint64_t to, struct buffer *out)
{
    if (record->format == FORMAT_TEXT) {
        buffer_append_span(out, span_slice(record->bytes, (size_t)from, (size_t)to));
        buffer_append_string(out, line_end_of(record->bytes));
        return true;
    }
    if (record->format == FORMAT_FASTQ && append_plain_read(record, (size_t)from, (size_t)to, out))
        return true;
    const struct record_parts parts = record_parts_of(record);
    const bool tagged = header_tags_count_letters(parts.header);
    const bool all_kept = !tagged || append_tagged_header(record, &parts, from, to, out);
    if (!tagged)
        buffer_append_span(out, parts.header);
    append_letters(record, parts.sequence, from, to, out);
    if (record->format == FORMAT_FASTQ) {
        /* A + line that repeats the header would no longer agree with it. */
        buffer_append_span(out, tagged ? span_of_string("+") : parts.plus_line);
        buffer_append_string(out, tagged ? line_end_of(record->bytes) : "");
        append_qualities(record, &parts, from, to, out);
    }
    return all_kept;
}
