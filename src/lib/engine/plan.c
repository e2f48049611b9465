/* A plan is a list of stages that share out the query's needles. Every stage scans the whole range,
 * and their hits are then sorted together. The stages take needles in this order:
 *
 *     1. Motifs go to the motif engine. Under --engine, that engine takes all the needles instead.
 *     2. Regexes go to PCRE2.
 *     3. Guides go to site filters, a group at a time, while the cost model (cost_model.h) favours
 * that.
 *     4. Tandem repeats go to bit planes, if only a few needles are left.
 *     5. Seed tables take the needles that they serve more cheaply than planes, a shape at a time.
 *     6. Bit planes take the rest.
 *
 * For example, the patterns GA+TC, CACACACACACA and GAATTC give three stages, as --explain shows:
 *
 *     2 needles   PCRE2                          the regex, on each strand
 *     2 needles   bit planes, then Boyer-Moore   the tandem repeat, on each strand
 *     1 needle    bit planes, then Boyer-Moore   a palindrome, too cheap to be worth seeds
 *
 * Each needle belongs to one stage, except that under --text-iupac a seed table's needles also get
 * a stage of bit planes, which searches only near the text's ambiguity codes. Needles are reordered
 * so that each stage's are consecutive, but they keep their ids. The choice of stages affects only
 * the speed, never the hits. */
#include "engine/plan.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/cost_model.h"
#include "engine/stage.h"

enum {
    MOST_SEED_TABLES = 4,
    MOST_SITE_FILTERS = 8,
    /* Up to this many needles, a quick plan for -e allows mismatches, which then cost little more
     * than an exact search. */
    MOST_QUICK_NEEDLES = 16,
    /* A seed table can take two stages. Motifs, regexes, repeats and the rest take one each. */
    MOST_STAGES = 2 * MOST_SEED_TABLES + MOST_SITE_FILTERS + 5,
    /* With more needles left than this, tandem repeats get no stage of their own, as planes for
     * them could cost too much. */
    MOST_PLANE_REPEATS = 32,
    LONGEST_REPEAT_UNIT = 6,
};

/* Input and planes of this size stay in the second-level cache; long needles need more. */
#define USUAL_LETTERS (128 * KIB)
#define MOST_PREFERRED_LETTERS (4 * MIB)

/* A plan for plan_scan_quick, made by the first thread that needs it. */
struct quick_plan {
    struct once once;
    const struct plan *full;
    bool exact;
    struct query *query;
    struct plan *plan;
};

struct plan {
    struct plan_request request;
    struct quick_plan *quick; /* [0] allows mismatches, [1] is exact; NULL if there can be none */
    struct needle *needles;   /* reordered by stage; NULL while one stage has them all */
    struct query parts[MOST_STAGES];
    struct stage *stages[MOST_STAGES];
    size_t stage_count;
    size_t preferred_letters;
    struct cutter *cutter;
};

struct plan_scratch {
    struct stage_scratch *stages[MOST_STAGES];
    size_t stage_count;
    struct hit_list spare;
    struct plan_scratch *quick[2];
};

/* The state of planning. The needles from index `first` on have no stage yet. */
struct planner {
    struct plan *plan;
    struct cost_model model;
    size_t first;
    struct seed_shape shape;
    struct needle example; /* the needle that a needle_test compares others with */
    bool favours_seeds;    /* suits_seeds' answer for the example */
    struct fault *fault;
};

typedef bool needle_test(struct planner *planner, const struct needle *needle);

static const struct needle *needles_left(const struct planner *planner)
{
    const struct plan *plan = planner->plan;
    return (plan->needles != NULL ? plan->needles : plan->request.query->needles) + planner->first;
}

static size_t count_left(const struct planner *planner)
{
    return planner->plan->request.query->needle_count - planner->first;
}

static void swap_needles(struct planner *planner, size_t left, size_t right)
{
    struct plan *plan = planner->plan;
    const struct query *query = plan->request.query;
    if (plan->needles == NULL) {
        plan->needles = memory_allocate(query->needle_count, sizeof *plan->needles);
        memcpy(plan->needles, query->needles, query->needle_count * sizeof *plan->needles);
    }
    const struct needle moved = plan->needles[planner->first + left];
    plan->needles[planner->first + left] = plan->needles[planner->first + right];
    plan->needles[planner->first + right] = moved;
}

/* Takes the needles that pass the test, in their order, as the next stage's query. Without a test,
 * it takes all that are left. */
static const struct query *take_needles(struct planner *planner, needle_test *wanted)
{
    const struct query *const query = planner->plan->request.query;
    size_t count = 0;
    for (size_t index = 0; index < count_left(planner); index++) {
        if (wanted != NULL && !wanted(planner, &needles_left(planner)[index]))
            continue;
        if (index != count)
            swap_needles(planner, index, count);
        count++;
    }
    struct query *const part = &planner->plan->parts[planner->plan->stage_count];
    *part = query_of_needles(query, needles_left(planner), count);
    part->options.gaps = query->options.gaps; /* as the cost model has it */
    planner->first += count;
    return part;
}

static bool is_of_kind(struct planner *planner, const struct needle *needle)
{
    return needle->kind == planner->example.kind;
}

static const struct query *take_kind(struct planner *planner, enum pattern_kind kind)
{
    planner->example = (struct needle){.kind = (uint8_t)kind};
    return take_needles(planner, is_of_kind);
}

/* Whether over three quarters of the needle's letters repeat at some short distance. The keys of
 * such a needle are nearly all alike, so where the input has the same repeat, each would be found
 * at every place. Planes do better, since they probe the letters that break the repeat first. */
static bool is_tandem_repeat(struct planner *planner, const struct needle *needle)
{
    (void)planner;
    for (size_t unit = 1; unit <= LONGEST_REPEAT_UNIT; unit++) {
        size_t repeated = 0;
        for (size_t at = unit; at < needle->length; at++)
            repeated +=
                needle->letters[at] == needle->letters[at - unit] && needle->letters[at] != 'N';
        if (4 * repeated > 3 * (size_t)needle->length)
            return true;
    }
    return false;
}

static bool suits_seeds(struct planner *planner, const struct needle *needle)
{
    if (!needles_are_alike(needle, &planner->example))
        planner->favours_seeds = cost_favours_seeds(&planner->model, planner->shape, needle);
    planner->example = *needle;
    return planner->favours_seeds;
}

static bool is_like_example(struct planner *planner, const struct needle *needle)
{
    return site_needles_are_alike(&planner->example, needle);
}

static bool add_stage(struct planner *planner, struct stage_request request)
{
    struct plan *plan = planner->plan;
    request.kernels = plan->request.kernels;
    plan->parts[plan->stage_count] = *request.query;
    struct stage *stage = stage_create(&request, planner->fault);
    if (stage == NULL)
        return false;
    plan->stages[plan->stage_count++] = stage;
    if (request.filter != NULL)
        plan->preferred_letters =
            size_max(plan->preferred_letters,
                     size_min(request.filter->preferred_letters, MOST_PREFERRED_LETTERS));
    return true;
}

/* Chooses the engine behind a filter. Boyer-Moore needs tables for each needle, which pay only for
 * a single pattern. Several exact, plain patterns are checked directly, with Aho-Corasick ready to
 * take over. */
static struct stage_request request_behind(const struct query *query, struct filter *filter)
{
    struct stage_request request = {
        .query = query, .engine = engine_for_errors(query), .filter = filter};
    bool exact = !query->options.gaps;
    bool plain = true;
    bool one_pattern = true;
    for (size_t index = 0; index < query->needle_count; index++) {
        exact &= query_most_errors(query, &query->needles[index]) == 0;
        plain &= query->needles[index].plain;
        one_pattern &= query->needles[index].pattern == query->needles[0].pattern;
    }
    if (exact && one_pattern && engine_boyer_moore.refusal(query) == NULL)
        request.engine = &engine_boyer_moore;
    else if (exact && plain && engine_aho_corasick.refusal(query) == NULL)
        request.takeover = &engine_aho_corasick;
    return request;
}

static bool add_planes(struct planner *planner, const struct query *part, bool only_near_ambiguity)
{
    const struct simd_kernels *kernels = planner->plan->request.kernels;
    struct stage_request request =
        request_behind(part, part->options.gaps ? edit_filter_compile(part, kernels)
                                                : probe_filter_compile(part, kernels));
    request.only_near_ambiguity = only_near_ambiguity;
    return add_stage(planner, request);
}

static bool add_seeds(struct planner *planner)
{
    planner->example = (struct needle){0};
    const struct query *part = take_needles(planner, suits_seeds);
    struct filter *const filter =
        seed_filter_compile(part, planner->plan->request.kernels, planner->shape);
    return add_stage(planner, request_behind(part, filter)) &&
           (!part->rule->options.text_iupac || add_planes(planner, part, true));
}

/* Gives a site filter to the needles that are like the first one left, and repeats. It stops at the
 * first group that is cheaper without one, and puts that group back. */
static bool add_sites(struct planner *planner)
{
    const struct match_options *const options = &planner->plan->request.query->options;
    for (size_t filters = 0;
         filters < MOST_SITE_FILTERS && count_left(planner) > 0 &&
         (options->exact_5p + options->exact_3p > 0 || planner->model.record_letters > 0);
         filters++) {
        struct site_shape shape = {0};
        planner->example = *needles_left(planner);
        const struct query *const part = take_needles(planner, is_like_example);
        if (!cost_best_sites(&planner->model, part->needles, part->needle_count, &shape)) {
            planner->first -= part->needle_count;
            break;
        }
        if (!add_stage(planner,
                       (struct stage_request){.query = part,
                                              .engine = engine_for_errors(part),
                                              .filter = site_filter_compile(
                                                  part, planner->plan->request.kernels, &shape)}))
            return false;
    }
    return true;
}

static bool add_repeats(struct planner *planner)
{
    if (count_left(planner) > MOST_PLANE_REPEATS)
        return true;
    const struct query *const part = take_needles(planner, is_tandem_repeat);
    return part->needle_count == 0 || add_planes(planner, part, false);
}

/* For --engine seed: the seed filter, whether or not bit planes would be cheaper. */
static bool add_forced_seeds(struct planner *planner, const struct query *part)
{
    const struct simd_kernels *const kernels = planner->plan->request.kernels;
    /* The fallback shape has keys of one letter. It fits any needle, since a needle has more
     * letters than errors. */
    struct seed_shape shape = {.letters = 1, .stride = 1};
    cost_model_init(&planner->model, part, kernels, 0);
    cost_best_shape(&planner->model, part->needles, part->needle_count, true, &shape);
    return add_stage(planner,
                     (struct stage_request){.query = part,
                                            .engine = engine_for_errors(part),
                                            .filter = seed_filter_compile(part, kernels, shape),
                                            .name = engine_seed.name});
}

static bool add_engine(struct planner *planner, const struct engine *engine,
                       const struct query *part)
{
    const char *const refusal = engine->refusal(part);
    if (refusal != NULL)
        return fault_set(planner->fault, "--engine %s cannot serve this search: %s", engine->name,
                         refusal);
    if (engine == &engine_seed)
        return add_forced_seeds(planner, part);
    return add_stage(planner, (struct stage_request){.query = part, .engine = engine});
}

static bool choose_stages(struct planner *planner)
{
    const struct plan_request *request = &planner->plan->request;
    const struct query *const motifs =
        request->query->motifs != NULL ? take_kind(planner, PATTERN_MOTIF) : NULL;
    if (motifs != NULL && motifs->needle_count > 0) {
        if (request->engine != NULL)
            return fault_set(
                planner->fault,
                "--engine %s cannot serve this search: it takes no motif with a class of "
                "residues or a repeat of varying length",
                request->engine->name);
        if (!add_stage(planner, (struct stage_request){.query = motifs, .engine = &engine_motif}))
            return false;
    }
    if (count_left(planner) == 0)
        return true;
    if (request->engine != NULL)
        return add_engine(planner, request->engine, take_needles(planner, NULL));
    if (request->query->has_regex &&
        !add_engine(planner, &engine_pcre2, take_kind(planner, PATTERN_REGEX)))
        return false;
    if (!add_sites(planner) || !add_repeats(planner))
        return false;
    for (size_t tables = 0; tables < MOST_SEED_TABLES && count_left(planner) > 0; tables++) {
        if (!cost_best_shape(&planner->model, needles_left(planner), count_left(planner), false,
                             &planner->shape))
            break;
        if (!add_seeds(planner))
            return false;
    }
    return count_left(planner) == 0 || add_planes(planner, take_needles(planner, NULL), false);
}

struct plan *plan_create(const struct plan_request *request, struct fault *fault)
{
    struct plan *plan = memory_zeroed(1, sizeof *plan);
    struct planner planner = {.plan = plan, .fault = fault};
    plan->request = *request;
    plan->preferred_letters = size_max(USUAL_LETTERS, 8 * request->query->longest_hit);
    cost_model_init(&planner.model, request->query, request->kernels, request->expected_letters);
    planner.model.record_letters = request->record_letters;
    if (!choose_stages(&planner)) {
        plan_free(plan);
        return NULL;
    }
    if (request->query->has_regex)
        plan->cutter = cutter_create(request->query);
    else if (request->engine == NULL && request->query->options.allowance > 0) {
        plan->quick = memory_allocate(2, sizeof *plan->quick);
        for (size_t exact = 0; exact < 2; exact++)
            plan->quick[exact] =
                (struct quick_plan){.once = ONCE_INITIALIZER, .full = plan, .exact = exact};
    }
    return plan;
}

/* NOLINTNEXTLINE(misc-no-recursion): a quick plan has none of its own */
void plan_free(struct plan *plan)
{
    if (plan == NULL)
        return;
    for (size_t exact = 0; exact < 2 && plan->quick != NULL; exact++) {
        plan_free(plan->quick[exact].plan);
        query_free(plan->quick[exact].query);
    }
    memory_free(plan->quick);
    for (size_t stage = 0; stage < plan->stage_count; stage++)
        stage_free(plan->stages[stage]);
    cutter_free(plan->cutter);
    memory_free(plan->needles);
    memory_free(plan);
}

const struct query *plan_query(const struct plan *plan)
{
    return plan->request.query;
}

void plan_explain(const struct plan *plan, struct buffer *text)
{
    const struct query *query = plan->request.query;
    buffer_append_format(text, "plan: %zu pattern%s, %s alphabet, %s kernels\n",
                         query->patterns->count, query->patterns->count == 1 ? "" : "s",
                         alphabet_name(query->rule->options.alphabet), plan->request.kernels->name);
    for (size_t stage = 0; stage < plan->stage_count; stage++) {
        const size_t count = plan->parts[stage].needle_count;
        buffer_append_format(text, "plan: %zu strand%s: ", count, count == 1 ? "" : "s");
        stage_describe(plan->stages[stage], text);
        buffer_append_byte(text, '\n');
    }
}

size_t plan_preferred_letters(const struct plan *plan)
{
    return plan->preferred_letters;
}

const struct cutter *plan_cutter(const struct plan *plan)
{
    return plan->cutter;
}

struct plan_scratch *plan_scratch_create(const struct plan *plan)
{
    struct plan_scratch *scratch = memory_zeroed(1, sizeof *scratch);
    for (; scratch->stage_count < plan->stage_count; scratch->stage_count++)
        scratch->stages[scratch->stage_count] =
            stage_scratch_create(plan->stages[scratch->stage_count]);
    return scratch;
}

/* NOLINTNEXTLINE(misc-no-recursion): as in plan_free */
void plan_scratch_free(struct plan_scratch *scratch)
{
    if (scratch == NULL)
        return;
    plan_scratch_free(scratch->quick[false]);
    plan_scratch_free(scratch->quick[true]);
    for (size_t stage = 0; stage < scratch->stage_count; stage++)
        stage_scratch_free(scratch->stages[stage]);
    hit_list_free(&scratch->spare);
    memory_free(scratch);
}

bool plan_scan(const struct plan *plan, struct plan_scratch *scratch, const struct scan *scan,
               struct hit_list *hits, struct fault *fault)
{
    hit_list_clear(hits);
    for (size_t stage = 0; stage < plan->stage_count; stage++) {
        /* A regex's matches depend on the ones before, so it gets the range whole. */
        const size_t at_once = plan->parts[stage].has_regex ? SIZE_MAX : plan->preferred_letters;
        if (!stage_scan(scratch->stages[stage], scan, at_once, hits, fault))
            return false;
    }
    if (!hits->overflowed)
        hit_list_sort(hits, &scratch->spare);
    return true;
}

bool plan_has_quick(const struct plan *plan)
{
    return plan->quick != NULL;
}

static void make_quick_plan(void *memory)
{
    struct quick_plan *const quick = memory;
    struct query *const query = query_create_quick(quick->full->request.query, quick->exact);
    struct plan_request request = quick->full->request;
    struct fault never_set; /* only a regex or a named engine can fail to compile */
    request.query = query;
    quick->plan = plan_create(&request, &never_set);
    quick->query = query;
}

bool plan_scan_quick(const struct plan *plan, struct plan_scratch *scratch, bool exact_only,
                     const struct scan *scan, struct hit_list *hits, struct fault *fault)
{
    const struct query *const query = plan->request.query;
    const bool exact =
        exact_only || !query->options.gaps || query->needle_count > MOST_QUICK_NEEDLES;
    if (scratch->quick[exact] == NULL) {
        ledger_once(&plan->quick[exact].once, make_quick_plan, &plan->quick[exact]);
        scratch->quick[exact] = plan_scratch_create(plan->quick[exact].plan);
    }
    return plan_scan(plan->quick[exact].plan, scratch->quick[exact], scan, hits, fault);
}
