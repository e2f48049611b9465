/* Chooses engines and filters for a query. */
#pragma once

#include "base/buffer.h"
#include "engine/engine.h"
#include "engine/regex/cutter.h"

struct plan;
struct plan_scratch;

struct plan_request {
    const struct query *query;   /* must outlive the plan */
    const struct engine *engine; /* NULL to choose by estimated cost */
    const struct simd_kernels *kernels;
    uint64_t expected_letters; /* weighs set-up against scanning; 0 if unknown */
    size_t record_letters;     /* the most that a record is likely to have; 0 if unknown */
};

struct plan *plan_create(const struct plan_request *request, struct fault *fault);
void plan_free(struct plan *plan);
const struct query *plan_query(const struct plan *plan);

/* Appends the plan for --explain, in lines that each end in a newline. */
void plan_explain(const struct plan *plan, struct buffer *text);

/* The number of letters per scan from which the plan runs at full speed. */
size_t plan_preferred_letters(const struct plan *plan);

/* NULL unless the query has regexes, and records can be cut for them. A scan's range must start
 * and end at cuts, or at the ends of records, if it has any regex. */
const struct cutter *plan_cutter(const struct plan *plan);

struct plan_scratch *plan_scratch_create(const struct plan *plan);
void plan_scratch_free(struct plan_scratch *scratch);

/* Replaces `hits` with the scan's hits, sorted, unless the list overflows. */
bool plan_scan(const struct plan *plan, struct plan_scratch *scratch, const struct scan *scan,
               struct hit_list *hits, struct fault *fault);

/* Whether the plan has a quick search, for only some stretches within the allowance. */
bool plan_has_quick(const struct plan *plan);

/* It finds the exact hits and, unless `exact_only`, perhaps stretches without gaps too. A record
 * that has one of those has a hit, but perhaps not that one. */
bool plan_scan_quick(const struct plan *plan, struct plan_scratch *scratch, bool exact_only,
                     const struct scan *scan, struct hit_list *hits, struct fault *fault);
