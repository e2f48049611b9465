/* Rewrites a PCRE2 expression so that its IUPAC codes keep their meaning. The result expects the
 * searched text in capitals, with T for U. A protein's letters stand for themselves, and are only
 * checked. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/span.h"
#include "pattern/alphabet.h"

struct regex_findings {
    struct span culprit; /* the first literal that no sequence can match; empty if there is none */
    bool only_ns;        /* there is at least one literal letter, and all of them are N */
};

/* Appends to `target`. A malformed expression stays malformed, for PCRE2 to report. */
struct regex_findings regex_rewrite(struct span source, struct letter_options options,
                                    struct buffer *target);
