/* The letters that every match of a dna regex has at fixed places from its start. PCRE2 skips ahead
 * by a pair of letters, which in dna turns up at every sixteenth place; these are far rarer. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/span.h"

enum {
    LEAD_LETTERS = 6,
};

struct lead {
    size_t reach; /* past the last letter; 0 if the regex has too few to be worth looking for */
    size_t offsets[LEAD_LETTERS];
    uint8_t letters[LEAD_LETTERS];
};

/* `source` is the regex as rewritten for a subject in capitals. */
struct lead lead_of(struct span source);

/* The first place from `from` on that has the lead, or the subject's length. The subject is padded.
 */
size_t lead_find(const struct lead *lead, struct span subject, size_t from);
