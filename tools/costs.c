/* Measures the constants of engine/measured_costs.h. Each figure is the best of several runs of one
 * filter or engine on random letters, or the difference between two such runs. */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "base/timing.h"
#include "engine/filter/seed_shape.h"
#include "engine/measured_costs.h"
#include "engine/stage.h"

#define LETTERS (4 * MIB)
#define AT_ONCE (128 * KIB)

enum {
    RUNS = 7,
    NEEDLE_LENGTH = 20,
};

struct bench {
    const struct simd_kernels *kernels;
    uint64_t random;
    struct buffer text;
    struct pattern_set patterns;
    struct query *query;
};

static void append_random(struct bench *bench, size_t count, struct buffer *target)
{
    while (count-- > 0) {
        bench->random = bench->random * 6364136223846793005U + 1442695040888963407U;
        buffer_append_byte(target, (uint8_t) "ACGT"[bench->random >> 62]);
    }
}

/* Replaces the query with one of `count` random needles, each followed by a protected PAM. */
static const struct query *ask(struct bench *bench, size_t count, uint32_t allowance, bool gaps,
                               const char *pam)
{
    struct buffer letters = {0};
    struct fault fault;
    query_free(bench->query);
    pattern_set_free(&bench->patterns);
    for (bench->patterns = (struct pattern_set){0}; count-- > 0; letters.length = 0) {
        append_random(bench, NEEDLE_LENGTH, &letters);
        buffer_append_string(&letters, pam);
        pattern_set_add(&bench->patterns, buffer_span(&letters), buffer_span(&letters),
                        PATTERN_PLAIN);
    }
    buffer_free(&letters);
    const struct match_options options = {.allowance = allowance,
                                          .gaps = gaps,
                                          .substitution_cost = 1,
                                          .gap_cost = 1,
                                          .exact_3p = (uint32_t)strlen(pam),
                                          .strands = STRANDS_PLUS};
    bench->query = query_create(&bench->patterns, (struct letter_options){.alphabet = ALPHABET_DNA},
                                options, &fault);
    if (bench->query == NULL)
        abort();
    return bench->query;
}

static double since(uint64_t start, double best)
{
    const double time = (double)(timing_now() - start);
    return best == 0 || time < best ? time : best;
}

static struct scan whole_text(const struct bench *bench)
{
    return (struct scan){.text = bench->text.bytes, .length = LETTERS, .to = LETTERS};
}

/* For each letter. It takes the filter over. */
static double time_filter(const struct bench *bench, struct filter *filter)
{
    struct fault fault;
    struct hit_list hits = {0};
    const struct scan scan = whole_text(bench);
    struct stage *const stage =
        stage_create(&(struct stage_request){.query = bench->query,
                                             .kernels = bench->kernels,
                                             .engine = engine_for_errors(bench->query),
                                             .filter = filter},
                     &fault);
    struct stage_scratch *const scratch = stage_scratch_create(stage);
    double best = 0;
    for (size_t run = 0; run < RUNS; run++, hit_list_clear(&hits)) {
        const uint64_t start = timing_now();
        if (!stage_scan(scratch, &scan, AT_ONCE, &hits, &fault))
            abort();
        best = since(start, best);
    }
    hit_list_free(&hits);
    stage_scratch_free(scratch);
    stage_free(stage);
    return best / LETTERS;
}

#define SHOW(name, measured) printf("%-22s %10.4f %10.4f\n", #name, name, measured)

static void measure_planes(struct bench *bench)
{
    const size_t count = 200;
    const double vectors = (double)(count * SIMD_MOST_WORDS) / (double)bench->kernels->words;
    const struct query *query = ask(bench, count, 0, false, "");
    const uint64_t start = timing_now();
    struct filter *const filter = probe_filter_compile(query, bench->kernels);
    SHOW(COST_NEEDLE_SETUP, since(start, 0) / (double)count);
    SHOW(COST_PROBE, time_filter(bench, filter) / vectors /
                         (double)(probe_filter_letters(query, query->needles) + 1));
    query = ask(bench, count, 2, true, "");
    SHOW(COST_ROW, time_filter(bench, edit_filter_compile(query, bench->kernels)) / vectors /
                       (double)(edit_filter_rows(query, query->needles) + 4));
}

static double time_keys(const struct bench *bench, const uint8_t *packed, unsigned size_bits)
{
    const struct key_shape shape = {
        .low_mask = UINT32_MAX, .high_mask = 0, .stride_bits = 2, .word_shift = 34 - size_bits};
    uint32_t *const bitmap =
        memset(memory_large((size_t)1 << size_bits, 1), 0, (size_t)1 << size_bits);
    uint64_t *const found = memory_allocate(LETTERS / 64, sizeof *found);
    double best = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const uint64_t start = timing_now();
        bench->kernels->probe_keys(packed, LETTERS / 64, &shape, bitmap, found);
        best = since(start, best);
    }
    memory_free(found);
    memory_free(bitmap);
    return best / LETTERS;
}

static void measure_keys(const struct bench *bench)
{
    uint8_t *const packed = memory_zeroed(LETTERS, 1);
    double best = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const uint64_t start = timing_now();
        bench->kernels->pack_bases(bench->text.bytes, LETTERS / SIMD_BLOCK, seed_code_of_nibble,
                                   packed);
        best = since(start, best);
    }
    SHOW(COST_PACK, best / LETTERS);
    SHOW(COST_KEY_32_KIB, time_keys(bench, packed, 15));
    SHOW(COST_KEY_256_KIB, time_keys(bench, packed, 18));
    SHOW(COST_KEY_1_MIB, time_keys(bench, packed, 20));
    SHOW(COST_KEY_2_MIB, time_keys(bench, packed, 21));
    SHOW(COST_KEY_16_MIB, time_keys(bench, packed, 24));
    memory_free(packed);
}

/* For each chance seed: the time with short keys, less that with keys that nothing matches. */
static double time_candidates(struct bench *bench, size_t count, unsigned letters)
{
    const struct query *const query = ask(bench, count, 0, false, "");
    const double with = time_filter(
        bench, seed_filter_compile(query, bench->kernels,
                                   (struct seed_shape){.letters = letters, .stride = 1}));
    const double without =
        time_filter(bench, seed_filter_compile(query, bench->kernels,
                                               (struct seed_shape){.letters = 16, .stride = 1}));
    return (with - without) / ((double)count / (double)((size_t)1 << 2 * letters));
}

/* For each key. */
static double time_setup(struct bench *bench, size_t count, struct seed_shape shape)
{
    const struct query *const query = ask(bench, count, shape.radius, false, "");
    double time = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const uint64_t start = timing_now();
        struct filter *const filter = seed_filter_compile(query, bench->kernels, shape);
        time = since(start, time);
        filter_free(filter);
    }
    return time / seed_neighbours(shape, shape.radius, false, false) / shape.stride / (double)count;
}

static void measure_seeds(struct bench *bench)
{
    const double cached = time_candidates(bench, 1000, 6);
    SHOW(COST_CANDIDATE, cached);
    SHOW(COST_MISSES, time_candidates(bench, 250000, 10) - cached);
    SHOW(COST_ENTRY_SETUP,
         time_setup(bench, 250000, (struct seed_shape){.letters = 13, .stride = 8}));
    SHOW(COST_KEY_SETUP,
         time_setup(bench, 50000, (struct seed_shape){.letters = 16, .stride = 1, .radius = 1}));
}

/* For each start, which is far from the last. Without an engine, it is the suffix test's time. */
static double time_starts(const struct bench *bench, const struct engine *engine)
{
    const size_t apart = 100;
    const struct query *const query = bench->query;
    struct fault fault;
    struct hit_list hits = {0};
    struct scan scan = whole_text(bench);
    struct engine_state *const state =
        engine != NULL ? engine_compile(engine, query, bench->kernels, &fault) : NULL;
    void *const scratch = engine != NULL ? engine_scratch_create(state) : NULL;
    const uint64_t start = timing_now();
    for (; (scan.to = scan.from + 1) < LETTERS; scan.from += apart) {
        const size_t index = scan.from / apart % query->needle_count;
        if (engine != NULL)
            engine->scan_needle(state, scratch, index, &scan, &hits);
        else
            (void)seed_suffix_fits(query, (struct seed_shape){.letters = 6, .stride = 1}, 6,
                                   &query->needles[index], 0,
                                   span_slice(buffer_span(&bench->text), scan.from, LETTERS));
    }
    const double time = since(start, 0);
    engine_scratch_free(state, scratch);
    engine_free(state);
    hit_list_free(&hits);
    return time * (double)apart / LETTERS;
}

static void measure_engines(struct bench *bench)
{
    ask(bench, 100, 3, false, "");
    SHOW(COST_KANGAROO, time_starts(bench, &engine_kangaroo));
    ask(bench, 100, 2, true, "");
    SHOW(COST_FITTING_LETTER, time_starts(bench, &engine_fitting) / (NEEDLE_LENGTH + 3 * 2));
    SHOW(COST_SUFFIX_SLIDE, time_starts(bench, NULL) / 4);
}

/* For each site of NGG. */
static double time_sites(struct bench *bench, size_t count, uint32_t errors, bool gaps,
                         unsigned segments)
{
    const struct query *const query = ask(bench, count, errors, gaps, "NGG");
    struct site_shape shape;
    if (!site_shape_find(query, query->needles, count, &shape))
        abort();
    shape.segments = segments;
    shape.key_letters = 10;
    return 16 * time_filter(bench, site_filter_compile(query, bench->kernels, &shape));
}

static double time_cores(struct bench *bench, size_t count, bool gaps)
{
    const double candidates =
        (double)count *
        seed_neighbours((struct seed_shape){.letters = 10, .stride = 1}, 2, gaps, false) / MIB;
    return (time_sites(bench, count, 2, gaps, 1) - time_sites(bench, 1, 2, gaps, 1)) / candidates;
}

static void measure_sites(struct bench *bench)
{
    const double one_key = time_sites(bench, 1, 1, false, 1);
    const double key = time_sites(bench, 1, 1, false, 2) - one_key;
    SHOW(COST_SITE, one_key - key);
    SHOW(COST_SITE_KEY, key);
    SHOW(COST_CORE, time_cores(bench, 1000, false));
    SHOW(COST_CORE_EDITS, time_cores(bench, 200, true));
}

int main(void)
{
    struct bench bench = {.kernels = simd_available(0)};
    append_random(&bench, LETTERS, &bench.text);
    printf("%-22s %10s %10s (%s)\n", "nanoseconds", "in use", "measured", bench.kernels->name);
    measure_planes(&bench);
    measure_keys(&bench);
    measure_seeds(&bench);
    measure_engines(&bench);
    measure_sites(&bench);
    query_free(bench.query);
    pattern_set_free(&bench.patterns);
    buffer_free(&bench.text);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
