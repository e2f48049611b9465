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

/* The text starts with a backslash. Sets `*byte` to the literal that the escape stands for, or to
 * REGEX_NO_BYTE. */
size_t regex_escape_length(struct span text, int *byte);

/* The text starts with a brace. Returns 0 if that opens no quantifier. */
size_t regex_quantifier_length(struct span text);

/* The text lies within a class. Returns 0 unless it starts with a [:name:]. */
size_t regex_posix_length(struct span text);

/* The text starts with a parenthesis. Measures up to the group's body, or the whole construct if it
 * has no body, as with (?i). */
size_t regex_opening_length(struct span text);

/* The text may start with anything: an escape, a quotation, a class, a group's opening, a
 * quantifier or a single byte. */
size_t regex_token_length(struct span text);

/* The options that a regex can change as it goes. */
struct regex_modes {
    bool caseless; /* (?i) */
    bool extended; /* (?x): white space and # comments are ignored */
};

/* These take what regex_opening_length has measured. */

/* Whether a body follows, and so a closing parenthesis. */
bool regex_opens_group(struct span opening);

/* Whether it lists options, as (?i), (?x-i: and (?: do. */
bool regex_sets_options(struct span opening);

struct regex_modes regex_modes_after(struct span opening, struct regex_modes before);

/* The text starts with a #, in extended mode. */
size_t regex_comment_length(struct span text);
