/* The chemical modifications that vendors and papers write into an oligo. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/span.h"

enum {
    LONGEST_MODIFICATION = 24,
};

/* Whether the name is that of a known internal modification. If so, `*base` is the letter that the
 * modification carries, or 0 if it carries none. */
bool modification_is_internal(struct span name, uint8_t *base);

/* Whether the name is that of a dye, quencher or linker which papers put at an end. */
bool modification_is_label(struct span name);
