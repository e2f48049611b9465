/* Avoids the costly search with errors where a record's exact hits are all that is needed, as for
 * -c and --best record. A quick search runs first. It looks for exact hits and, if any hit will do,
 * for hits without gaps. In reads of an amplicon or a screen this settles most records, and only
 * the others are copied together and searched with errors. Where it settles few records, the quick
 * search is tried less and less often. */
#pragma once

#include "engine/plan.h"
#include "input/chunk.h"

/* One thread's state. All zeros is a new shortcut. */
struct shortcut {
    size_t failures; /* consecutive tries that settled too few letters */
    size_t rest;     /* scans to skip before the next try */
    struct buffer text;
    struct buffer shifts;
    struct hit_list quick;
    struct hit_list spare;
};

void shortcut_free(struct shortcut *shortcut);

/* Has the same contract as plan_scan. The scan must be of the chunk's letters, and the chunk must
 * have no circular record. */
bool shortcut_scan(struct shortcut *shortcut, const struct plan *plan, struct plan_scratch *scratch,
                   const struct chunk *chunk, const struct scan *scan, struct hit_list *hits,
                   struct fault *fault);
