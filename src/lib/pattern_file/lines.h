/* The lines of a pattern file, which end in LF, CRLF or CR, in any mixture. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/span.h"

struct lines {
    struct span rest;
    size_t number; /* of the line last taken, counting from 1 */
};

/* Ends a line that the caller has measured. `end` is the text from its line end on. */
static inline void lines_end_at(struct lines *lines, struct span end)
{
    lines->rest = span_slice(end, span_starts_with(end, "\r\n") ? 2 : end.length > 0, end.length);
    lines->number++;
}

/* Takes the next line, or returns false at the end. It drops the line end, and any byte-order mark
 * at the line's start, which concatenating files can leave there. */
bool lines_next(struct lines *lines, struct span *line);

/* The same, but trims white space and passes over blank lines and `#` comments. */
bool lines_next_content(struct lines *lines, struct span *line);

/* The first line of more than `most` bytes, or an empty span. It skips over the short lines unread.
 */
struct span lines_find_longer(struct span text, size_t most);

size_t lines_count_ends(struct span text);
