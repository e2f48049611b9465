/* Checks every engine, every filter and the planner's own choice against the naive engine. The
 * filters and the planner run on every instruction set. */
#include "base/sizes.h"
#include "engine/stage.h"
#include "scenario.h"

struct trial {
    struct scenario scenario;
    struct scan scan;
    struct hit_list expected;
    struct hit_list found;
    struct hit_list spare;
    bool tried_sites;
};

static bool engines_agree(struct trial *trial)
{
    const struct query *query = trial->scenario.query;
    for (const struct engine *const *engine = engine_list; *engine != NULL; engine++) {
        if (*engine == &engine_naive || (*engine)->refusal(query) != NULL)
            continue;
        if (!scenario_search(query, *engine, simd_available(0), &trial->scan, &trial->found) ||
            !scenario_hits_agree(&trial->found, &trial->expected))
            return check_failed("engine %s", (*engine)->name);
    }
    return true;
}

/* Scans in steps of a random size, as for a long record, so that later steps run with whatever
 * tuning the filter took from earlier ones. */
static bool filter_agrees(struct trial *trial, struct random *random,
                          const struct simd_kernels *kernels, struct filter *filter)
{
    struct fault fault;
    const struct query *query = trial->scenario.query;
    const struct stage_request request = {
        .query = query,
        .kernels = kernels,
        .engine = engine_for_errors(query),
        .filter = filter,
    };
    struct stage *stage = stage_create(&request, &fault);
    struct stage_scratch *scratch = stage_scratch_create(stage);
    const size_t step = 1 + trial->scan.length / random_between(random, 1, 4);
    hit_list_clear(&trial->found);
    const bool scanned = stage_scan(scratch, &trial->scan, step, &trial->found, &fault);
    stage_scratch_free(scratch);
    stage_free(stage);
    hit_list_sort(&trial->found, &trial->spare);
    return scanned && scenario_hits_agree(&trial->found, &trial->expected);
}

static bool shape_is_usable(const struct query *query, const struct seed_codes *codes,
                            struct seed_shape shape)
{
    double keys = 0;
    for (size_t index = 0; index < query->needle_count; index++) {
        struct seed_segments segments;
        if (!seed_segments_cut(query, codes, shape, &query->needles[index], &segments))
            return false;
        keys += segments.keys;
    }
    return keys < 20000 && !query->rule->options.text_iupac;
}

static bool seeds_agree(struct trial *trial, struct random *random,
                        const struct simd_kernels *kernels)
{
    const struct query *query = trial->scenario.query;
    struct seed_codes codes;
    seed_codes_init(&codes, query->rule);
    for (unsigned tries = 0; tries < 30; tries++) {
        struct seed_shape shape = {(unsigned)random_between(random, 2, 64 / codes.bits), 1,
                                   codes.bits == 2 ? (unsigned)random_below(random, 3) : 0, false};
        if (shape.radius == 0 || !query->options.gaps)
            shape.stride <<= random_below(random, codes.bits == 2 ? 5 : 3);
        shape.by_thirds = shape.radius == 1 && !query->options.gaps && random_one_in(random, 2);
        if (shape_is_usable(query, &codes, shape))
            return filter_agrees(trial, random, kernels,
                                 seed_filter_compile(query, kernels, shape)) ||
                   check_failed("seeds of %u, stride %u, radius %u", shape.letters, shape.stride,
                                shape.radius);
    }
    return true;
}

static bool sites_agree(struct trial *trial, struct random *random,
                        const struct simd_kernels *kernels)
{
    const struct query *query = trial->scenario.query;
    struct site_shape shape;
    for (size_t index = 0; index < query->needle_count; index++) {
        if (!site_needles_are_alike(query->needles, &query->needles[index]))
            return true;
    }
    if (query->needle_count == 0 ||
        !site_shape_find(query, query->needles, query->needle_count, &shape) ||
        shape.errors / 3 >= SITE_MOST_SEGMENTS)
        return true;
    trial->tried_sites = true;
    shape.segments = (unsigned)random_between(random, shape.errors / 3 + 1,
                                              size_min(shape.errors + 1, SITE_MOST_SEGMENTS));
    shape.key_letters =
        (unsigned)random_between(random, 1, size_min(shape.core_letters / shape.segments, 8));
    return filter_agrees(trial, random, kernels, site_filter_compile(query, kernels, &shape)) ||
           check_failed("sites with %u keys of %u", shape.segments, shape.key_letters);
}

static bool kernels_agree(struct trial *trial, struct random *random,
                          const struct simd_kernels *kernels)
{
    const struct query *query = trial->scenario.query;
    CHECK(scenario_search(query, NULL, kernels, &trial->scan, &trial->found));
    CHECK(scenario_hits_agree(&trial->found, &trial->expected));
    CHECK(filter_agrees(trial, random, kernels,
                        query->options.gaps ? edit_filter_compile(query, kernels)
                                            : probe_filter_compile(query, kernels)));
    return seeds_agree(trial, random, kernels) && sites_agree(trial, random, kernels);
}

/* Checks one scenario, and frees it. With `of_guides`, the site filter must be among those
 * tried. */
static bool scenario_agrees(struct random *random, struct scenario scenario, bool of_guides)
{
    struct trial trial = {.scenario = scenario};
    trial.scenario.query->patterns = &trial.scenario.patterns;
    if (random_one_in(random, 2))
        trial.scenario.query->limits = (struct query_limits){
            .row_bytes = random_below(random, 400), .deferred = random_between(random, 1, 20)};
    const size_t length = trial.scenario.text.length;
    trial.scan = (struct scan){.text = trial.scenario.text.bytes, .length = length, .to = length};
    if (random_one_in(random, 3)) {
        trial.scan.from = random_below(random, length);
        trial.scan.to = random_between(random, trial.scan.from, length);
    }
    bool agree = scenario_search(trial.scenario.query, &engine_naive, simd_available(0),
                                 &trial.scan, &trial.expected) &&
                 engines_agree(&trial);
    for (size_t set = 0; agree && simd_available(set) != NULL; set++)
        agree = kernels_agree(&trial, random, simd_available(set)) ||
                check_failed("kernels %s", simd_available(set)->name);
    hit_list_free(&trial.expected);
    hit_list_free(&trial.found);
    hit_list_free(&trial.spare);
    scenario_free(&trial.scenario);
    CHECK(!agree || !of_guides || trial.tried_sites);
    return agree;
}

static bool all_agree(struct random *random, struct scenario_bounds bounds)
{
    struct scenario scenario;
    scenario_create(&scenario, random, bounds);
    return scenario_agrees(random, scenario, false);
}

static bool dense_hits(struct random *random)
{
    struct scenario scenario;
    const enum scenario_errors errors = (enum scenario_errors)random_below(random, 3);
    scenario_create(
        &scenario, random,
        (struct scenario_bounds){errors, random_one_in(random, 2) ? 1 : 8, 36, 10, false});
    scenario_add_reads(&scenario, random, 60);
    return scenario_agrees(random, scenario, false);
}

static bool guides(struct random *random)
{
    struct scenario scenario;
    scenario_create_guides(&scenario, random);
    return scenario_agrees(random, scenario, true);
}

static bool exact(struct random *random)
{
    return all_agree(random, (struct scenario_bounds){SCENARIO_EXACT, 4, 70, 600, false});
}

static bool mismatches(struct random *random)
{
    return all_agree(random, (struct scenario_bounds){SCENARIO_MISMATCHES, 3, 70, 500, false});
}

static bool edits(struct random *random)
{
    return all_agree(random, (struct scenario_bounds){SCENARIO_EDITS, 2, 40, 500, false});
}

/* Short and long texts take different ways through the edit filter. */
static bool edits_in_a_read(struct random *random)
{
    return all_agree(random, (struct scenario_bounds){SCENARIO_EDITS, 1, 30, 12, false});
}

static bool edits_in_a_gene(struct random *random)
{
    return all_agree(random, (struct scenario_bounds){SCENARIO_EDITS, 1, 30, 4000, false});
}

static bool many_patterns(struct random *random)
{
    const enum scenario_errors errors = (enum scenario_errors)random_below(random, 3);
    return all_agree(random, (struct scenario_bounds){errors, errors == SCENARIO_EDITS ? 25 : 200,
                                                      36, 100, false});
}

static bool long_patterns(struct random *random)
{
    const enum scenario_errors errors = (enum scenario_errors)random_below(random, 2);
    return all_agree(random,
                     (struct scenario_bounds){errors, 1, 700, 2500, random_one_in(random, 2)});
}

static bool long_edits(struct random *random)
{
    return all_agree(random, (struct scenario_bounds){SCENARIO_EDITS, 1, 200, 600, false});
}

static bool long_text(struct random *random)
{
    const enum scenario_errors errors = (enum scenario_errors)random_below(random, 3);
    return all_agree(random, (struct scenario_bounds){errors, 1, 26, 40000, false});
}

/* A rank cannot hold a cost above QUERY_MAX_COST, so a higher allowance must be refused. */
static bool allowance_has_a_limit(struct random *random)
{
    const uint32_t allowance = QUERY_MAX_COST + (uint32_t)random_below(random, 2);
    const struct match_options options = {allowance, .substitution_cost = QUERY_MAX_COST,
                                          .gap_cost = 1};
    struct pattern_set set = {0};
    struct fault fault;
    pattern_set_add(&set, span_of_string("name"), span_of_string("GATTACA"), PATTERN_PLAIN);
    struct query *const query =
        query_create(&set, (struct letter_options){.alphabet = ALPHABET_DNA}, options, &fault);
    const bool refused = query == NULL;
    query_free(query);
    pattern_set_free(&set);
    return refused == (allowance > QUERY_MAX_COST);
}

int main(void)
{
    static const struct property properties[] = {
        {"exact hits agree with the oracle", exact, 500},
        {"hits with mismatches agree with the oracle", mismatches, 400},
        {"hits with edits agree with the oracle", edits, 300},
        {"edits in a short text agree with the oracle", edits_in_a_read, 1000},
        {"edits in a text of thousands of letters agree with the oracle", edits_in_a_gene, 40},
        {"hits of many patterns agree with the oracle", many_patterns, 60},
        {"hits of long patterns agree with the oracle", long_patterns, 150},
        {"edits of patterns longer than a word agree with the oracle", long_edits, 40},
        {"hits in text longer than a block agree with the oracle", long_text, 20},
        {"a hit in every read agrees with the oracle", dense_hits, 200},
        {"guides with a PAM at either end agree with the oracle", guides, 150},
        {"an allowance over the limit is refused", allowance_has_a_limit, 20},
    };
    return check_properties(properties, COUNT_OF(properties));
}
