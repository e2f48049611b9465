/* Runs one plan for one thread. It takes the shortcut (shortcut.h) where that applies, and drops
 * hits that are not whole words or lines under -w or -x. */
#pragma once

#include "match/shortcut.h"

/* All zeros is a new scanner. */
struct scanner {
    struct plan_scratch *scratch;
    struct shortcut shortcut;
};

/* A scan of a chunk's letters. */
struct chunk_scan {
    const struct chunk *chunk;
    struct scan scan;
    bool exact_suffices; /* a record with exact hits needs no others; never set for circles */
};

void scanner_free(struct scanner *scanner);

/* Replaces `hits` with the scan's hits, sorted, unless the list overflows. A scanner must be given
 * the same plan on every call. */
bool scanner_scan(struct scanner *scanner, const struct plan *plan, struct chunk_scan request,
                  struct hit_list *hits, struct fault *fault);
