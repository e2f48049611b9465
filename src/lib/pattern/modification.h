/* The chemical modifications that vendors and papers write into an oligo. Many of their names are
 * spelt in nucleotide codes (ddC, TAMRA, DIG), so they must be found before the letters are read.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/span.h"

enum {
    LONGEST_MODIFICATION = 24,
};

/* A label is a dye, quencher, linker or blocker: what goes at an oligo's end. */
enum label_verdict {
    LABEL_NONE,
    LABEL_DOUBTFUL, /* a label's name, but short enough to be a few ambiguity codes: TAM, SH */
    LABEL_CERTAIN,
};

/* Case does not count, nor do the numbers around the name, as in 5Phos, 6-FAM and BHQ-1. */
enum label_verdict modification_judge_label(struct span name);

/* The length of a label that opens or ends the oligo with nothing to set it off, as in ACGTddC; 0
 * if there is none. */
size_t modification_glued_head(struct span oligo);
size_t modification_glued_tail(struct span oligo);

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
