/* Where a record's exact hits make its others needless, as for -c and --best record, those are
 * looked for first; if any hit will do, so are those without gaps. In reads of an amplicon or a
 * screen they settle most records, and only the rest are copied together and searched with errors.
 * Where they settle few, it is soon given up. */
#pragma once

#include "engine/plan.h"
#include "input/chunk.h"

/* One thread's. All zeros is a new one. */
struct shortcut {
    size_t failures; /* scans in a row that it settled too little of */
    size_t rest;     /* scans to go before it is tried again */
    struct buffer text;
    struct buffer shifts;
    struct hit_list quick;
    struct hit_list spare;
};

void shortcut_free(struct shortcut *shortcut);

/* As plan_scan, for a scan of the chunk's letters, which has no circular record. */
bool shortcut_scan(struct shortcut *shortcut, const struct plan *plan, struct plan_scratch *scratch,
                   const struct chunk *chunk, const struct scan *scan, struct hit_list *hits,
                   struct fault *fault);
