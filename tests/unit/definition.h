/* What a hit is, by brute force, sharing no code with the search. A strand is turned to face the
 * pattern, cut to its window and padded; then every stretch is ranked against every spelling. */
#pragma once

#include "base/buffer.h"

enum {
    DEFINITION_MOST_ELEMENTS = 40,
};

struct defined_element {
    char letters[32]; /* the capitals that it matches */
    size_t least;
    size_t most;
};

struct defined_pattern {
    struct defined_element elements[DEFINITION_MOST_ELEMENTS];
    size_t count;
    bool opens; /* ^ */
    bool closes;
};

struct definition {
    bool protein; /* the patterns are */
    size_t allowance;
    bool gaps;
    size_t costs[2]; /* of a substitution and of a gap letter */
    size_t exact_5p;
    size_t exact_3p;
    bool strands[2];
    long window[2];
    size_t overhang;
    const char *genetic_code; /* NULL, or the residues of TTT, TTC, TTA and so on to GGG */
};

struct defined_hit {
    size_t start; /* forward, from 0 */
    size_t end;
    size_t pattern;
    bool minus;
    size_t errors;
    size_t gap_letters;
};

/* Replaces `hits`, a run of struct defined_hit, with a record's in the order of output. The record
 * is capitals, and its only ambiguity code is N. */
void definition_find(const struct definition *definition, const struct defined_pattern *patterns,
                     size_t count, struct span record, struct buffer *hits);
