/* Escapes IDs, names and other text from the user for a table, a terminal or JSON. */
#pragma once

#include "base/buffer.h"
#include "base/span.h"

/* Bits that say which bytes become \t, \n, \r, \\ or \xHH. */
enum escape_set {
    ESCAPE_SEPARATORS = 1, /* tabs and line ends */
    ESCAPE_BACKSLASH = 2,
    ESCAPE_CONTROLS = 4, /* all that a terminal might obey */
};

/* A quick check. True means that no format would escape any byte; false only means that one
 * might. */
bool escape_is_needless(struct span text);

void escape_append(struct buffer *out, struct span text, unsigned set);

/* Appends finished output for a terminal, with controls escaped, except tabs, line ends, NULs and
 * our own colours. With `as_grep`, for lines of text, only C1 controls are escaped. */
void escape_append_screen(struct buffer *out, struct span text, bool as_grep);

/* Appends a quoted string in valid UTF-8, with no controls. A byte that is not UTF-8 is read as
 * Latin-1. */
void escape_append_json(struct buffer *out, struct span text);
