#include "engine/stage.h"

#include "base/memory.h"
#include "base/sizes.h"

enum {
    /* The cost of compiling the takeover, per needle letter, in the verifier's units of work. It is
     * high because building an automaton misses the cache at every state. */
    TAKEOVER_WORK_PER_LETTER = 24,

    AMBIGUITY_CODES = 10, /* all but N */
    ROUND_WORDS = 32,
    /* Codes this close share a run, since a filter takes about as long over this many letters as
     * over one. */
    JOINING_GAP = 1024,
};

struct stage {
    struct stage_request request;
    struct engine_state *state;
    size_t takeover_work;      /* what compiling the takeover would cost */
    struct once takeover_once; /* sets takeover_state, the one thing that changes */
    struct engine_state *takeover_state;
};

struct stage_scratch {
    struct stage *stage;
    struct verifier verifier; /* holds the engine's scratch, with or without a filter */
    void *filter_scratch;
    size_t patience; /* work that the filter may still waste before the takeover is worth it */
};

struct stage *stage_create(const struct stage_request *request, struct fault *fault)
{
    struct stage *stage = memory_allocate(1, sizeof *stage);
    *stage = (struct stage){.request = *request, .takeover_once = ONCE_INITIALIZER};
    for (size_t index = 0; index < request->query->needle_count; index++)
        stage->takeover_work +=
            TAKEOVER_WORK_PER_LETTER * (size_t)request->query->needles[index].length;
    stage->state = engine_compile(request->engine, request->query, request->kernels, fault);
    if (stage->state != NULL)
        return stage;
    stage_free(stage);
    return NULL;
}

void stage_free(struct stage *stage)
{
    const struct stage_request *request = &stage->request;
    engine_free(stage->state);
    engine_free(stage->takeover_state);
    filter_free(request->filter);
    memory_free(stage);
}

void stage_describe(const struct stage *stage, struct buffer *text)
{
    const struct stage_request *request = &stage->request;
    if (request->name != NULL) {
        buffer_append_string(text, request->name);
        return;
    }
    if (request->only_near_ambiguity)
        buffer_append_string(text, "near ambiguity codes, ");
    if (request->filter != NULL) {
        buffer_append_span(text, buffer_span(&request->filter->description));
        buffer_append_string(text, ", then ");
    }
    if (request->takeover != NULL)
        buffer_append_format(text, "a direct check, or %s where the filter stops paying",
                             request->takeover->name);
    else
        buffer_append_string(text, request->engine->name);
}

struct stage_scratch *stage_scratch_create(struct stage *stage)
{
    const struct stage_request *request = &stage->request;
    struct stage_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    scratch->stage = stage;
    scratch->patience = stage->takeover_work;
    verifier_init(&scratch->verifier, stage->state);
    if (request->filter != NULL)
        scratch->filter_scratch = request->filter->create_scratch(request->filter);
    return scratch;
}

void stage_scratch_free(struct stage_scratch *scratch)
{
    const struct stage_request *request = &scratch->stage->request;
    if (scratch->filter_scratch != NULL)
        request->filter->free_scratch(scratch->filter_scratch);
    verifier_free(&scratch->verifier);
    memory_free(scratch);
}

static void compile_takeover(void *memory)
{
    struct stage *const stage = memory;
    struct fault never_set; /* the planner has asked the engine for its refusal */
    stage->takeover_state = engine_compile(stage->request.takeover, stage->request.query,
                                           stage->request.kernels, &never_set);
}

/* Under --text-iupac, ambiguity codes in the text allow hits that seeds cannot find. This narrows
 * the scan to the first run of starts that have a code other than N within `longest_hit` letters.
 * The run may include other starts too. Returns false, and changes nothing, if there is no such
 * code. */
static bool narrow_to_ambiguity(const struct simd_kernels *kernels, size_t longest_hit,
                                struct scan *scan)
{
    static const struct plane_tests tests = {
        .count = AMBIGUITY_CODES, .ignored_bits = 0x20, .bytes = "ryswkmbdhv"};
    const size_t limit = size_min(scan->length, scan->to + longest_hit);
    uint64_t planes[AMBIGUITY_CODES][ROUND_WORDS];
    size_t first = SIZE_MAX;
    size_t end = 0;
    for (size_t at = scan->from;
         at < limit && (end == 0 || at < end + longest_hit + JOINING_GAP);) {
        const size_t words = size_min(ROUND_WORDS, size_divide_up(limit - at, SIMD_BLOCK));
        kernels->build_planes(scan->text + at, words, &tests, planes[0], ROUND_WORDS);
        for (size_t word = 0; word < words; word++, at += SIMD_BLOCK) {
            uint64_t any = 0;
            for (size_t code = 0; code < AMBIGUITY_CODES; code++)
                any |= planes[code][word];
            if (any != 0) {
                first = size_min(first, at);
                end = at + SIMD_BLOCK;
            }
        }
    }
    if (end == 0)
        return false;
    scan->from = size_max(scan->from, size_sub_or_zero(first + 1, longest_hit));
    scan->to = size_min(scan->to, end);
    return true;
}

/* A filter's fair work is one candidate for every two letters, and work beyond that uses up the
 * thread's patience. If the filter exceeds both, its hits are dropped and the takeover scans the
 * part again. */
static bool scan_part(struct stage_scratch *scratch, const struct scan *scan, struct hit_list *hits,
                      struct fault *fault)
{
    const struct stage_request *request = &scratch->stage->request;
    struct verifier *verifier = &scratch->verifier;
    if (request->filter == NULL)
        return engine_scan(verifier->state, verifier->scratch, scan, hits, fault);
    const size_t hits_before = hits->count;
    const size_t fair_work = (scan->to - scan->from) / 2 + 1;
    verifier->scan = scan;
    verifier->hits = hits;
    packed_aim(&verifier->packed, scan, request->query->longest_hit);
    verifier->work = 0;
    verifier->budget = request->takeover != NULL ? fair_work + scratch->patience : SIZE_MAX;
    request->filter->apply(request->filter, scratch->filter_scratch, verifier);
    scratch->patience =
        size_sub_or_zero(scratch->patience, size_sub_or_zero(verifier->work, fair_work));
    if (hits->overflowed || verifier->work <= verifier->budget)
        return true;
    hits->count = hits_before;
    ledger_once(&scratch->stage->takeover_once, compile_takeover, scratch->stage);
    return engine_scan(scratch->stage->takeover_state, NULL, scan, hits, fault);
}

bool stage_scan(struct stage_scratch *scratch, const struct scan *scan, size_t at_once,
                struct hit_list *hits, struct fault *fault)
{
    const struct stage_request *request = &scratch->stage->request;
    struct scan part = *scan;
    for (; part.from < scan->to && !hits->overflowed; part.from = part.to) {
        /* The last part may be up to twice the usual size, so that no tiny part is left over. */
        part.to = (scan->to - part.from) / 2 < at_once ? scan->to : part.from + at_once;
        if (request->only_near_ambiguity &&
            !narrow_to_ambiguity(request->kernels, request->query->longest_hit, &part))
            continue;
        if (!scan_part(scratch, &part, hits, fault))
            return false;
    }
    return true;
}
