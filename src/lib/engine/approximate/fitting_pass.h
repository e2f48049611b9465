/* One pass of semi-global alignment in O(m) space. Forward it gives the rank of the best stretch
 * at each end; backward, of the best at each start. A rank carries its stretch's length. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/approximate/rank.h"
#include "engine/engine.h"

struct fitting_row {
    const bool *matches;
    struct rank_moves moves;
    uint64_t rank;
};

struct fitting_pass {
    const struct query *query;
    const struct needle *needle;
    const struct scan *scan;
    bool backward;
    size_t first; /* the ends, or starts, that are wanted: [first, last] */
    size_t last;
};

/* `rows` is working room for the needle's length + 1 rows. ranks[i] receives the rank for position
 * `first + i`, or rank_moves' `beyond` if no stretch there is within the allowance. */
void fitting_pass_run(const struct fitting_pass *pass, struct fitting_row *rows, uint64_t *ranks);
