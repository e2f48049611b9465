/* The search for a query whose hits depend on where records end: under --window or --overhang, or
 * with anchors. Engines know none of that, so the needles are dealt into groups, each with a plan
 * of its own, and each plan is shown only the letters that concern it.
 *
 *     record    ..........................................
 *     frame             [=======================]             --window
 *     inside            [-----------------------]             needles without anchors
 *     head, tail        [-----]           [-----]             anchors, and overhangs
 *
 * Inside, the plan's hits are the hits. At an edge they only tell which needles come near, and
 * engine/approximate/zone.h decides. Under --window each strand has its own groups. */
#pragma once

#include "match/scanner.h"

struct framing;
struct framing_scratch;

bool framing_is_needed(const struct query *query);
/* Returns NULL on a fault. */
struct framing *framing_create(const struct plan_request *request, struct fault *fault);
void framing_free(struct framing *framing);
void framing_explain(const struct framing *framing, struct buffer *text);

/* The plan that scans chunks as they are; NULL under --window, or if all needles have anchors. */
const struct plan *framing_open_plan(const struct framing *framing);
/* The letters that a slice needs around its range, beyond what the hits themselves do. */
size_t framing_margin(const struct framing *framing);

struct framing_scratch *framing_scratch_create(const struct framing *framing);
void framing_scratch_free(struct framing_scratch *scratch);

/* As scanner_scan. */
bool framing_scan(struct framing_scratch *scratch, struct chunk_scan request, struct hit_list *hits,
                  struct fault *fault);
