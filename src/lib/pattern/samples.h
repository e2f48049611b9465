/* The samples that reads are sorted into. A table row with two sequence columns is one sample with
 * two barcodes, and any other pattern is a sample by itself. */
#pragma once

#include <stdint.h>

#include "pattern/pattern_set.h"

/* All zeros is no samples. */
struct samples {
    struct pattern_set names; /* one entry per sample, in order; no letters */
    uint32_t *of_pattern;
};

bool samples_have_two_barcodes(const struct pattern_set *patterns);
struct samples samples_of(const struct pattern_set *patterns);
void samples_free(struct samples *samples);
