/* One part of a plan: some needles, the engine that decides for them, and perhaps a filter. */
#pragma once

#include "base/buffer.h"
#include "engine/engine.h"
#include "engine/filter/filter.h"

struct stage;
struct stage_scratch;

struct stage_request {
    const struct query *query; /* must outlive the stage */
    const struct simd_kernels *kernels;
    const struct engine *engine;
    struct filter *filter; /* NULL for none; the stage takes it over */
    /* An engine that replaces the filter where the filter passes too much, or NULL. It is compiled
     * only when first needed, and gets no scratch. */
    const struct engine *takeover;
    bool only_near_ambiguity; /* looks only where a hit would hold an ambiguity code other than N */
    const char *name;         /* if not NULL, all that stage_describe says */
};

struct stage *stage_create(const struct stage_request *request, struct fault *fault);
void stage_free(struct stage *stage);
void stage_describe(const struct stage *stage, struct buffer *text);

struct stage_scratch *stage_scratch_create(struct stage *stage);
void stage_scratch_free(struct stage_scratch *scratch);

/* As an engine's scan, but for a range of any size, which it takes about `at_once` letters at a
 * time. */
bool stage_scan(struct stage_scratch *scratch, const struct scan *scan, size_t at_once,
                struct hit_list *hits, struct fault *fault);
