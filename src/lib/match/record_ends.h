/* The search for a query whose hits depend on where records end: under --window or --overhang, or
 * with anchors. record_ends.c explains the method. */
#pragma once

#include "match/scanner.h"

struct record_ends;
struct record_ends_scratch;

bool record_ends_matter(const struct query *query);
/* Returns NULL on a fault. */
struct record_ends *record_ends_create(const struct plan_request *request, struct fault *fault);
void record_ends_free(struct record_ends *ends);
void record_ends_explain(const struct record_ends *ends, struct buffer *text);

/* The plan that scans a chunk's letters in place rather than a view of them. NULL under --window,
 * or if all needles have anchors. */
const struct plan *record_ends_open_plan(const struct record_ends *ends);
/* The extra letters that a slice needs around its range, on top of the longest hit's length. */
size_t record_ends_margin(const struct record_ends *ends);

struct record_ends_scratch *record_ends_scratch_create(const struct record_ends *ends);
void record_ends_scratch_free(struct record_ends_scratch *scratch);

/* As a kind's `find`. */
bool record_ends_scan(struct record_ends_scratch *scratch, struct chunk_scan request,
                      struct hit_list *hits, struct fault *fault);
