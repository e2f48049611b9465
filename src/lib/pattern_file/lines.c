#include "pattern_file/lines.h"

#include "base/ascii.h"
#include "base/sizes.h"

enum {
    /* Line ends are searched for this many bytes at a time. Otherwise, in a file with only CR line
     * ends, the search for LF would run from every line to the end of the file. */
    WINDOW = 256,
};

static size_t line_length(struct span text)
{
    for (size_t from = 0; from < text.length; from += WINDOW) {
        const uint8_t *const window = text.bytes + from;
        const size_t size = size_min(WINDOW, text.length - from);
        const uint8_t *const feed = memchr(window, '\n', size);
        const uint8_t *const carriage = memchr(window, '\r', feed ? (size_t)(feed - window) : size);
        if (carriage != NULL || feed != NULL)
            return (size_t)((carriage != NULL ? carriage : feed) - text.bytes);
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
    text = ascii_rest(text, line->length);
    lines->rest = ascii_rest(text, span_starts_with(text, "\r\n") ? 2 : size_min(1, text.length));
    lines->number++;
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
    for (size_t at = 0; at < text.length; at++)
        count +=
            text.bytes[at] == '\n' || (text.bytes[at] == '\r' && ascii_at(text, at + 1) != '\n');
    return count;
}
