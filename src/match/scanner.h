/* One thread's means of running one plan: with the shortcut where that serves, and keeping only
 * whole words or lines if the query asks for them. */
#pragma once

#include "match/shortcut.h"

/* All zeros is a new one. */
struct scanner {
    struct plan_scratch *scratch;
    struct shortcut shortcut;
};

/* A scan of a chunk's letters. */
struct chunk_scan {
    const struct chunk *chunk;
    struct scan scan;
    bool exact_suffices; /* a record that has exact hits needs no others, and none is circular */
};

void scanner_free(struct scanner *scanner);

/* As plan_scan. The plan must be the same each time. */
bool scanner_scan(struct scanner *scanner, const struct plan *plan, struct chunk_scan request,
                  struct hit_list *hits, struct fault *fault);
