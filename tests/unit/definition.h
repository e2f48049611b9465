/* A brute-force definition of a hit that shares no code with the search. Each strand is turned to
 * face the pattern, cut to its window and padded for --overhang. Then every stretch of it is ranked
 * against every spelling of the pattern. */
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
    bool protein; /* the patterns are of amino acids */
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

/* Fills `hits` with the record's hits, as an array of struct defined_hit in the order of output.
 * The record must be in capitals, with no ambiguity code but N. */
void definition_find(const struct definition *definition, const struct defined_pattern *patterns,
                     size_t count, struct span record, struct buffer *hits);
