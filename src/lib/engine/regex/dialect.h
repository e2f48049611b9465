/* Makes a regex mean the same to every version of PCRE2. The syntax is that of 10.42, except that
 * {,n} is {0,n}, and that \p{Lu}, \p{Ll} and \p{Lt} obey caseless matching as in Perl. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"

/* Appends the regex in a spelling that all versions read alike. `caseless` is the mode at its
 * start. */
void dialect_write(struct span source, bool caseless, struct buffer *target);

/* The first construct that only later versions accept, or that asks for the version; empty if there
 * is none. */
struct span dialect_find_unportable(struct span source);
