/* Formats that hold sequences, but are searched as lines of text. */
#pragma once

#include "base/span.h"

enum lookalike {
    LOOKALIKE_NONE,
    LOOKALIKE_SAM,
    LOOKALIKE_GFF, /* it may have sequences at its end */
    LOOKALIKE_GFA,
    LOOKALIKE_CLUSTAL,
    LOOKALIKE_STOCKHOLM,
    LOOKALIKE_PHYLIP,
    LOOKALIKE_NEXUS,
    LOOKALIKE_MSF,
    LOOKALIKE_MAF,
    LOOKALIKE_MEGA,
};

#define LOOKALIKE_GFF_FASTA "##FASTA"

/* `head` is the start of the file. */
enum lookalike lookalike_detect(struct span head);

const char *lookalike_name(enum lookalike format);
