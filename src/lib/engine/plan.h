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

/* Returns NULL unless the query has regexes and records can be cut for them. With any regex, a
 * scan's range must start and end at cuts or at the ends of records. */
const struct cutter *plan_cutter(const struct plan *plan);

struct plan_scratch *plan_scratch_create(const struct plan *plan);
void plan_scratch_free(struct plan_scratch *scratch);

/* Replaces `hits` with the scan's hits, sorted, unless the list overflows. */
bool plan_scan(const struct plan *plan, struct plan_scratch *scratch, const struct scan *scan,
               struct hit_list *hits, struct fault *fault);

/* Whether plan_scan_quick can be used: a faster search that finds only some of the records with
 * hits. */
bool plan_has_quick(const struct plan *plan);

/* Finds all exact hits. Unless `exact_only`, it may also find stretches with mismatches but no
 * gaps. A record with such a stretch is sure to have a hit, though the full search may report
 * another stretch. */
bool plan_scan_quick(const struct plan *plan, struct plan_scratch *scratch, bool exact_only,
                     const struct scan *scan, struct hit_list *hits, struct fault *fault);
