/* Just enough of PCRE2's syntax to tell literal letters from those that are part of a construct.
 * Each function takes text that starts with its construct, and returns a length of at least 1 that
 * lies within the text, unless it says otherwise. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/span.h"

enum {
    REGEX_NO_BYTE = -1,
};

/* From a backslash. `*byte` is the literal that it stands for, or REGEX_NO_BYTE. */
size_t regex_escape_length(struct span text, int *byte);

/* From a brace; 0 if it opens no quantifier. */
size_t regex_quantifier_length(struct span text);

/* From a bracket within a class; 0 if it opens no [:name:]. */
size_t regex_posix_length(struct span text);

/* From a parenthesis, up to the group's body; a construct that has none is taken whole. */
size_t regex_opening_length(struct span text);

/* From anything: an escape, a quotation, a class, a group's opening, a quantifier or one byte. */
size_t regex_token_length(struct span text);

/* Whether white space and comments are ignored after that opening, given whether they were. */
bool regex_extended_after(struct span opening, bool extended);
