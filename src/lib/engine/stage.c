#include "engine/stage.h"

#include <pthread.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/codes.h"

enum {
    /* The cost of compiling the takeover, per needle letter, in the verifier's units of work. It is
     * high because building an automaton misses the cache at every state. */
    TAKEOVER_WORK_PER_LETTER = 24,
};

struct stage {
    struct stage_request request;
    void *state;
    size_t takeover_work;      /* what compiling the takeover would cost */
    struct once takeover_once; /* sets takeover_state, the one thing that changes */
    void *takeover_state;
};

struct stage_scratch {
    struct stage *stage;
    struct verifier verifier; /* holds the engine's scratch, with or without a filter */
    void *filter_scratch;
    size_t patience; /* work that the filter may still waste before the takeover is worth it */
    const void *takeover_state;
    void *takeover_scratch;
};

struct stage *stage_create(const struct stage_request *request, struct fault *fault)
{
    struct stage *stage = memory_allocate(1, sizeof *stage);
    *stage = (struct stage){.request = *request, .takeover_once = ONCE_INITIALIZER};
    for (size_t index = 0; index < request->query->needle_count; index++)
        stage->takeover_work +=
            TAKEOVER_WORK_PER_LETTER * (size_t)request->query->needles[index].length;
    stage->state = request->engine->compile(request->query, request->kernels, fault);
    if (stage->state != NULL)
        return stage;
    stage_free(stage);
    return NULL;
}

void stage_free(struct stage *stage)
{
    const struct stage_request *request = &stage->request;
    if (stage->state != NULL)
        request->engine->free_state(stage->state);
    if (stage->takeover_state != NULL)
        request->takeover->free_state(stage->takeover_state);
    if (request->filter.filter != NULL)
        request->filter.filter->free_state(request->filter.state);
    memory_free(stage);
}

void stage_describe(const struct stage *stage, struct buffer *text)
{
    const struct stage_request *request = &stage->request;
    if (request->only_near_codes)
        buffer_append_string(text, "near ambiguity codes, ");
    if (request->filter.filter != NULL) {
        request->filter.filter->describe(request->filter.state, text);
        buffer_append_string(text, ", then ");
    }
    if (request->takeover != NULL)
        buffer_append_format(text, "a direct check, or %s where the filter stops paying",
                             request->takeover->name);
    else
        buffer_append_string(text, request->engine->name);
}

static void *create_engine_scratch(const struct engine *engine, const void *state)
{
    return engine->create_scratch != NULL ? engine->create_scratch(state) : NULL;
}

struct stage_scratch *stage_scratch_create(struct stage *stage)
{
    const struct stage_request *request = &stage->request;
    struct stage_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->stage = stage;
    scratch->patience = stage->takeover_work;
    verifier_init(&scratch->verifier, request->query, request->kernels);
    scratch->verifier.engine = request->engine;
    scratch->verifier.state = stage->state;
    scratch->verifier.scratch = create_engine_scratch(request->engine, stage->state);
    if (request->filter.filter != NULL)
        scratch->filter_scratch = request->filter.filter->create_scratch(request->filter.state);
    return scratch;
}

void stage_scratch_free(struct stage_scratch *scratch)
{
    const struct stage_request *request = &scratch->stage->request;
    if (scratch->verifier.scratch != NULL)
        request->engine->free_scratch(scratch->verifier.scratch);
    if (scratch->filter_scratch != NULL)
        request->filter.filter->free_scratch(scratch->filter_scratch);
    if (scratch->takeover_scratch != NULL)
        request->takeover->free_scratch(scratch->takeover_scratch);
    verifier_free(&scratch->verifier);
    memory_free(scratch);
}

static void compile_takeover(void *memory)
{
    struct stage *const stage = memory;
    struct fault never_set; /* the planner has asked the engine for its refusal */
    stage->takeover_state =
        stage->request.takeover->compile(stage->request.query, stage->request.kernels, &never_set);
}

static bool take_over(struct stage_scratch *scratch, const struct scan *scan, struct hit_list *hits,
                      struct fault *fault)
{
    struct stage *stage = scratch->stage;
    const struct engine *takeover = stage->request.takeover;
    if (scratch->takeover_state == NULL) {
        ledger_once(&stage->takeover_once, compile_takeover, stage);
        scratch->takeover_state = stage->takeover_state;
        scratch->takeover_scratch = create_engine_scratch(takeover, scratch->takeover_state);
    }
    return takeover->scan(scratch->takeover_state, scratch->takeover_scratch, scan, hits, fault);
}

/* A filter's fair work is one candidate for every two letters, and work beyond that uses up the
 * thread's patience. If the filter exceeds both, its hits are dropped and the takeover scans the
 * part again. */
static bool scan_part(struct stage_scratch *scratch, const struct scan *scan, struct hit_list *hits,
                      struct fault *fault)
{
    const struct stage_request *request = &scratch->stage->request;
    struct verifier *verifier = &scratch->verifier;
    if (request->filter.filter == NULL)
        return request->engine->scan(verifier->state, verifier->scratch, scan, hits, fault);
    const size_t hits_before = hits->count;
    const size_t fair_work = (scan->to - scan->from) / 2 + 1;
    verifier->scan = scan;
    verifier->hits = hits;
    packed_aim(&verifier->packed, scan, request->query->longest_hit);
    verifier->work = 0;
    verifier->budget = request->takeover != NULL ? fair_work + scratch->patience : SIZE_MAX;
    request->filter.filter->apply(request->filter.state, scratch->filter_scratch, verifier);
    scratch->patience =
        size_sub_or_zero(scratch->patience, size_sub_or_zero(verifier->work, fair_work));
    if (hits->overflowed || verifier->work <= verifier->budget)
        return true;
    hits->count = hits_before;
    return take_over(scratch, scan, hits, fault);
}

bool stage_scan(struct stage_scratch *scratch, const struct scan *scan, size_t at_once,
                struct hit_list *hits, struct fault *fault)
{
    const struct stage_request *request = &scratch->stage->request;
    struct scan part = *scan;
    for (; part.from < scan->to && !hits->overflowed; part.from = part.to) {
        /* The last part may be up to twice the usual size, so that no tiny part is left over. */
        part.to = (scan->to - part.from) / 2 < at_once ? scan->to : part.from + at_once;
        if (request->only_near_codes &&
            !codes_narrow(request->kernels, request->query->longest_hit, &part))
            continue;
        if (!scan_part(scratch, &part, hits, fault))
            return false;
    }
    return true;
}
