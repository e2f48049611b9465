/* The lines of a pattern file, which end in LF, CRLF or CR, in any mixture. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/span.h"

struct lines {
    struct span rest;
    size_t number; /* of the line last taken, counting from 1 */
};

/* Drops the line end, and the byte-order mark that joining files leaves at a line's start. */
bool lines_next(struct lines *lines, struct span *line);

/* The same, but trims white space and passes over blank lines and `#` comments. */
bool lines_next_content(struct lines *lines, struct span *line);

size_t lines_count_ends(struct span text);
