/* Runs one plan for one thread, and drops the hits that are not whole words or lines under -w or
 * -x. */
#pragma once

#include "engine/plan.h"
#include "match/matcher.h"

/* The state of the search for exact hits first, which scanner.c explains. */
struct shortcut {
    size_t failures; /* consecutive tries that settled too few letters */
    size_t rest;     /* scans to skip before the next try */
    struct buffer text;
    struct buffer shifts;
    struct hit_list quick;
    struct hit_list spare;
};

/* All zeros is a new scanner. */
struct scanner {
    struct plan_scratch *scratch;
    struct shortcut shortcut;
};

void scanner_free(struct scanner *scanner);

/* As a kind's `find`. A scanner must be given the same plan on every call. */
bool scanner_scan(struct scanner *scanner, const struct plan *plan, struct chunk_scan request,
                  struct hit_list *hits, struct fault *fault);

/* Drops the hits that are not whole words, or whole lines under -x. A regex's always pass, because
 * the condition is built into its expression. All hits must lie within `letters`, which starts at
 * offset `base`. Both ends of `letters` count as boundaries. */
void scanner_keep_whole_words(const struct query *query, struct span letters, size_t base,
                              struct hit_list *hits);
