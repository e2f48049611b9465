/* What is written on an oligo besides its letters: the 5' and 3' marks, and the chemical
 * modifications of vendors and papers. Many of their names are spelt in nucleotide codes (ddC,
 * TAMRA, DIG), so they must be found before the letters are read. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/span.h"
#include "pattern/oligo.h"

/* A modification within an oligo. */
struct modification {
    size_t length; /* of its notation; 0 if there is none */
    bool known;
    uint8_t base; /* the letter that a known one carries, or 0 if it carries none */
};

/* Reads the modification that opens the text: /iBiodT/, [BtndT], (ZEN), or -s before a hyphen. */
struct modification modification_read(struct span text);

/* Whether the text opens with a small r, m or d and then a capital base. */
bool modification_opens_with_sugar(struct span text);

struct oligo_ends {
    struct span inside; /* what is left once both ends are peeled */
    unsigned changes;   /* bits of enum oligo_change */
    bool alike;         /* both ends have the same mark */
};

struct oligo_ends oligo_peel_ends(struct span whole);

/* The length of the space or hyphen, in UTF-8 or Windows-1252, that opens the text, or 0. */
size_t oligo_filler_length(struct span text);
