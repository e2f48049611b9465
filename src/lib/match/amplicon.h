/* In-silico PCR: pairs the hits of primers into products. */
#pragma once

#include "engine/engine.h"
#include "match/legend.h"

struct amplicon_limits {
    uint64_t shortest;
    uint64_t longest;
    enum strands strands; /* to report products on; primers are always searched on both */
};

/* Appends the products that start in the scan's range. `primers` must be sorted, and must also hold
 * the hits that start up to one longest product past the end of the range. */
void amplicon_pair(const struct amplicon_limits *limits, const struct hit_legend *legend,
                   const struct scan *scan, const struct hit_list *primers,
                   struct hit_list *products);
