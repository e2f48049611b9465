/* The groups of a framing. Private to framing.c, which makes them, and framing_scan.c, which runs
 * them. */
#pragma once

#include "match/record_ends.h"

enum group_place {
    GROUP_INSIDE,
    GROUP_HEAD,
    GROUP_TAIL,
    GROUP_PLACES,
};

enum {
    MOST_GROUPS = 2 * GROUP_PLACES,
};

struct group {
    enum group_place place;
    bool minus; /* the group's strand; only used under --window */
    struct needle *needles;
    size_t count;
    /* What the plan looks for: the first `query.needle_count` of `needles`, which at an edge lack
     * the letters that may overhang. The remaining needles are motifs that cannot be shortened, and
     * are aligned at every edge. */
    struct query query;
    struct plan *plan; /* NULL if `query` has no needles */
};

/* The inside groups come first in `groups`. */
struct framing {
    const struct query *query;
    struct group groups[MOST_GROUPS];
    size_t count;
    bool has_twins;
};
