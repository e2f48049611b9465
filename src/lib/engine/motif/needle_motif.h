/* A motif on one strand, with its classes as tables over the input's bytes. */
#pragma once

#include "pattern/alphabet.h"
#include "pattern/motif.h"

struct needle_motif {
    struct motif motif;   /* as read forward */
    const bool **matches; /* by element, and then by input byte */
    const bool **rows;    /* by offset, and then by input byte; NULL unless it has one spelling */
    bool (*tables)[256];  /* the rows for classes of several letters, which the rule lacks */
};

/* `text` is as motif_append writes it. The rule must outlive the motif. */
void needle_motif_init(struct needle_motif *motif, struct span text, const struct letter_rule *rule,
                       bool minus);
void needle_motif_free(struct needle_motif *motif);

bool needle_motifs_are_equal(const struct needle_motif *one, const struct needle_motif *other);
