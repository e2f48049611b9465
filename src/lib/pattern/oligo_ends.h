/* What stands around an oligo's letters: 5' and 3' marks, and end modifications. */
#pragma once

#include "pattern/oligo.h"

struct oligo_ends {
    struct span inside; /* what is left once both ends are peeled */
    unsigned changes;   /* bits of enum oligo_change */
    bool alike;         /* both ends have the same mark */
};

struct oligo_ends oligo_peel_ends(struct span whole);

/* The length of the space or hyphen, in UTF-8 or Windows-1252, that opens the text, or 0. */
size_t oligo_filler_length(struct span text);
