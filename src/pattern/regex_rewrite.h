/* Gives IUPAC codes their meaning within a PCRE2 expression. The result is for subjects in
 * capitals, with T for U. A protein's letters stand for themselves, and are only checked. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/span.h"
#include "pattern/alphabet.h"

struct regex_findings {
    struct span culprit; /* the first literal that no sequence can match; empty if there is none */
    bool only_ns;        /* the literal letters are all N, and there is one */
};

/* Appends to `target`. A malformed expression stays malformed, for PCRE2 to report. */
struct regex_findings regex_rewrite(struct span source, struct letter_options options,
                                    struct buffer *target);
