/* Which primers are partners, for in-silico PCR. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/fault.h"
#include "pattern/pattern_set.h"

struct primer_role {
    uint32_t pair;
    bool forward;
};

/* Each pattern is in one pair, which has one or more forward and one or more reverse primers. */
struct primer_pairs {
    struct primer_role *roles; /* one per pattern */
    struct pattern_set names;  /* one entry per pair, in order of first mention; no letters */
};

bool primer_pairs_find(const struct pattern_set *primers, struct primer_pairs *pairs,
                       struct fault *fault);
void primer_pairs_free(struct primer_pairs *pairs);
