#include "pattern_file/lines.h"

#include "base/ascii.h"
#include "pattern/byte_block.h"

static inline size_t line_length(struct span text)
{
    for (size_t at = 0; at < text.length; at += sizeof(byte_block)) {
        const unsigned ends = block_line_ends(block_at(text, at));
        if (ends != 0)
            return at + (size_t)__builtin_ctz(ends);
    }
    return text.length;
}

bool lines_next(struct lines *lines, struct span *line)
{
    struct span text = lines->rest;
    if (text.length == 0)
        return false;
    if (span_starts_with(text, "\ufeff"))
        text = ascii_rest(text, strlen("\ufeff"));
    *line = span_slice(text, 0, line_length(text));
    lines_end_at(lines, ascii_rest(text, line->length));
    return true;
}

bool lines_next_content(struct lines *lines, struct span *line)
{
    while (lines_next(lines, line)) {
        *line = ascii_trim(*line);
        if (line->length > 0 && line->bytes[0] != '#')
            return true;
    }
    return false;
}

struct span lines_find_longer(struct span text, size_t most)
{
    while (text.length > most) {
        size_t end = most + 1;
        while (end > 0 && text.bytes[end - 1] != '\n' && text.bytes[end - 1] != '\r')
            end--;
        if (end == 0)
            return span_slice(text, 0, line_length(text));
        text = ascii_rest(text, end);
    }
    return span_slice(text, 0, 0);
}

size_t lines_count_ends(struct span text)
{
    size_t count = 0;
    for (size_t from = 0; from < text.length; from += sizeof(byte_block)) {
        for (unsigned ends = block_line_ends(block_at(text, from)); ends != 0; ends &= ends - 1)
            count +=
                !span_starts_with(ascii_rest(text, from + (size_t)__builtin_ctz(ends)), "\r\n");
    }
    return count;
}
