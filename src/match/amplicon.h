/* In-silico PCR: from the hits of primers to their products. */
#pragma once

#include "engine/engine.h"
#include "match/legend.h"

struct amplicon_limits {
    uint64_t shortest;
    uint64_t longest;
    enum strands strands; /* of the products; their primers are looked for on both */
};

/* Appends the products that start in the scan's range. `primers` are sorted, and must include the
 * hits that start up to the longest product past that range. */
void amplicon_pair(const struct amplicon_limits *limits, const struct hit_legend *legend,
                   const struct scan *scan, const struct hit_list *primers,
                   struct hit_list *products);
