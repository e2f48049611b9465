/* The search for a query whose hits depend on where records end: under --window or --overhang, or
 * with anchors. framing.c explains the method and makes the plans, and framing_scan.c runs them. */
#pragma once

#include "match/scanner.h"

struct framing;
struct framing_scratch;

bool framing_is_needed(const struct query *query);
/* Returns NULL on a fault. */
struct framing *framing_create(const struct plan_request *request, struct fault *fault);
void framing_free(struct framing *framing);
void framing_explain(const struct framing *framing, struct buffer *text);

/* The plan that scans a chunk's letters in place rather than a view of them. NULL under --window,
 * or if all needles have anchors. */
const struct plan *framing_open_plan(const struct framing *framing);
/* The extra letters that a slice needs around its range, on top of the longest hit's length. */
size_t framing_margin(const struct framing *framing);

struct framing_scratch *framing_scratch_create(const struct framing *framing);
void framing_scratch_free(struct framing_scratch *scratch);

/* Has the same contract as scanner_scan. */
bool framing_scan(struct framing_scratch *scratch, struct chunk_scan request, struct hit_list *hits,
                  struct fault *fault);
