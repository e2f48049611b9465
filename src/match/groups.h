/* The groups of a framing. Private to framing.c, which makes them, and framing_scan.c. */
#pragma once

#include "match/framing.h"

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
    bool minus;
    struct needle *needles;
    size_t count;
    /* What the plan looks for: the first of `needles`. At an edge they lack the letters that may
     * overhang. The others cannot be shortened so, and are always taken to come near. */
    struct query query;
    struct plan *plan; /* NULL if that leaves none */
};

/* The groups inside come first. */
struct framing {
    const struct query *query;
    struct group groups[MOST_GROUPS];
    size_t count;
    bool has_twins;
};
