#include "engine/cost.h"

#include <float.h>

#include "base/sizes.h"
#include "engine/filter/filter.h"
#include "engine/filter/seed_suffix.h"
#include "engine/filter/seed_table.h"

#define PROBE_COST 0.0019  /* one letter of a needle against its plane */
#define ROW_COST 0.004     /* one row of a needle's edit matrix */
#define NEEDLE_SETUP 600.0 /* choosing a needle's probes or rows */
#define PACK_COST 0.03
#define KEY_SETUP 60.0
#define SITE_COST 3.0
#define SITE_KEY_COST 1.5
#define CORE_COST 8.0
#define CORE_EDITS_COST 50.0
#define UNKNOWN_LETTERS 5e8

enum {
    MOST_SAMPLES = 48,
    MOST_SAMPLED_LETTERS = 20000,
    MOST_KEYS = 6000000, /* bounds memory, wherever fewer keys can do the job */
    MOST_CACHED_NEEDLES = 20000,
    MOST_RADIUS = 2,
    MOST_STRIDE_BITS = 32,
};

struct needle_list {
    const struct needle *needles;
    size_t count;
};

/* Some of the needles, each standing for `weight` of them. */
struct sample {
    const struct needle *needles[MOST_SAMPLES];
    double planes[MOST_SAMPLES];
    size_t count;
    double weight;
};

void cost_model_init(struct cost_model *model, const struct query *query,
                     const struct simd_kernels *kernels, uint64_t expected_letters)
{
    model->query = query;
    model->slowness = (double)SIMD_MOST_WORDS / (double)kernels->words;
    model->letters = expected_letters > 0 ? (double)expected_letters : UNKNOWN_LETTERS;
    seed_codes_init(&model->codes, query->rule);
}

double cost_of_planes(const struct cost_model *model, const struct needle *needle)
{
    const struct query *query = model->query;
    const double scanning = query->options.gaps
                                ? ROW_COST * (double)(edit_filter_rows(query, needle) + 4)
                                : PROBE_COST * (double)(probe_filter_letters(query, needle) + 1) *
                                      (needle->allowance > 0 ? 1.4 : 1);
    return scanning * model->slowness + NEEDLE_SETUP / model->letters;
}

/* Real sequence repeats itself, so a key turns up more often than in random letters. */
static double key_chance(const struct cost_model *model, unsigned letters)
{
    const double letter_chance = model->codes.bits == 2 ? 0.275 : 0.12;
    double chance = 1;
    for (unsigned letter = 0; letter < letters; letter++)
        chance *= letter_chance;
    return chance + 2e-4 / (letters * letters) / (letters * letters);
}

static double verifying_cost(const struct cost_model *model, const struct needle *needle)
{
    const double errors = query_most_errors(model->query, needle);
    if (!model->query->options.gaps)
        return errors < 8 && model->codes.bits == 2 ? 25 : 50 + 4 * errors;
    return 70 + (needle->length + 3 * errors) * (needle->length > 64 ? 5 + errors / 10 : 2.5);
}

/* The suffix test turns away nearly all chance seeds but those of the last segment. */
static double candidate_cost(const struct cost_model *model, struct seed_shape shape,
                             const struct seed_segments *segments, const struct needle *needle)
{
    const double misses = model->query->needle_count > MOST_CACHED_NEEDLES ? 50 : 0;
    if (!seed_suffix_pays(model->query, needle))
        return misses + verifying_cost(model, needle);
    const double rounds = 2.0 * (shape.radius + 1);
    const double slides = model->query->options.gaps ? rounds * rounds : rounds;
    const double last_share = segments->last_radius < shape.radius ? 0.1 : 1;
    return misses + 50 + 8 * slides +
           verifying_cost(model, needle) * last_share / (double)segments->count;
}

/* DBL_MAX if the needle does not fit. */
static double cost_of_seeds(const struct cost_model *model, struct seed_shape shape, double chance,
                            const struct needle *needle, double *keys)
{
    struct seed_segments segments;
    if (!seed_segments_cut(model->query, &model->codes, shape, needle, &segments))
        return DBL_MAX;
    *keys = segments.keys;
    return segments.keys *
           (chance / shape.stride * candidate_cost(model, shape, &segments, needle) +
            KEY_SETUP / model->letters);
}

bool cost_favours_seeds(const struct cost_model *model, struct seed_shape shape,
                        const struct needle *needle)
{
    double keys = 0;
    return cost_of_seeds(model, shape, key_chance(model, shape.letters), needle, &keys) <
           cost_of_planes(model, needle);
}

/* A probe costs what the cache that holds the bitmap does, and some get through it by chance. */
static double cost_of_probing(const struct cost_model *model, struct seed_shape shape, double keys)
{
    const size_t size = seed_table_bitmap_size(keys);
    const double look_up = size <= 32 * KIB    ? 0.8
                           : size <= 256 * KIB ? 1.2
                           : size <= MIB       ? 2
                           : size <= 2 * MIB   ? 3.5
                                               : 6;
    const double filled = keys / (double)(4 * size);
    const double false_alarms = 25 * (filled < 1 ? filled * (filled + 0.05) : 1);
    const double hashing = shape.letters * model->codes.bits > 32 ? 0.1 : 0;
    return PACK_COST + (look_up + false_alarms + (0.08 + hashing) * model->slowness) / shape.stride;
}

static double cost_of_shape(const struct cost_model *model, const struct sample *sample,
                            struct seed_shape shape, bool for_all)
{
    const double chance = key_chance(model, shape.letters);
    double total = 0;
    double all_keys = 0;
    for (size_t index = 0; index < sample->count; index++) {
        double keys = 0;
        const double seeds = cost_of_seeds(model, shape, chance, sample->needles[index], &keys);
        if (for_all && seeds == DBL_MAX)
            return DBL_MAX;
        const bool seeded = for_all || seeds < sample->planes[index];
        total += sample->weight * (seeded ? seeds : sample->planes[index]);
        all_keys += seeded ? sample->weight * keys : 0;
    }
    if (all_keys > MOST_KEYS && (shape.stride > 1 || all_keys > 4.0 * MOST_KEYS) &&
        (shape.stride > 1 || shape.radius > 0))
        return DBL_MAX;
    return total + cost_of_probing(model, shape, all_keys);
}

/* The golden ratio spreads the picks without falling in step with any pattern in the list. */
static double take_sample(const struct cost_model *model, const struct needle *needles,
                          size_t count, struct sample *sample)
{
    double planes = 0;
    sample->count = 0;
    for (size_t letters = 0;
         sample->count < size_min(count, MOST_SAMPLES) && letters < MOST_SAMPLED_LETTERS;) {
        const uint64_t fraction = (uint32_t)(sample->count * KEY_LOW_FACTOR);
        const struct needle *needle =
            &needles[count <= MOST_SAMPLES ? sample->count : fraction * count >> 32];
        letters += needle->plain ? 0 : needle->length;
        sample->needles[sample->count] = needle;
        planes += sample->planes[sample->count++] = cost_of_planes(model, needle);
    }
    sample->weight = (double)count / (double)sample->count;
    return planes * sample->weight;
}

static bool fits_all(const struct cost_model *model, const struct needle *needles, size_t count,
                     struct seed_shape shape)
{
    struct seed_segments segments;
    for (size_t index = 0; index < count; index++) {
        if (!seed_segments_cut(model->query, &model->codes, shape, &needles[index], &segments))
            return false;
    }
    return true;
}

/* Steps through every valid shape, and returns false after the last. */
static bool next_shape(const struct cost_model *model, struct seed_shape *shape)
{
    const unsigned bits = model->codes.bits;
    const unsigned longest = shape->radius > 0 ? 16 : 64 / bits;
    const bool may_stride = shape->radius == 0 || !model->query->options.gaps;
    if (shape->letters < longest)
        shape->letters += shape->letters < 16 ? 1 : 2;
    else if (may_stride && shape->stride * bits < MOST_STRIDE_BITS)
        *shape = (struct seed_shape){1, shape->stride * 2, shape->radius};
    else
        *shape = (struct seed_shape){4, 1, shape->radius + 1};
    return shape->radius <= (bits == 2 && model->query->options.allowance > 0 ? MOST_RADIUS : 0);
}

/* Returns the least cost, which is `least` itself if no shape is under it. */
static double cheapest_seeds(const struct cost_model *model, const struct sample *sample,
                             struct needle_list all, double least, struct seed_shape *shape)
{
    for (struct seed_shape tried = {0, 1, 0}; next_shape(model, &tried);) {
        const double cost = cost_of_shape(model, sample, tried, all.count > 0);
        if (cost < least && fits_all(model, all.needles, all.count, tried)) {
            least = cost;
            *shape = tried;
        }
    }
    return least;
}

/* Where the whole search takes a moment, so must choosing. */
static bool is_worth_choosing(const struct cost_model *model, double planes)
{
    return planes >= 2 * PACK_COST && planes * model->letters >= 1e5;
}

bool cost_best_shape(const struct cost_model *model, const struct needle *needles, size_t count,
                     bool for_all, struct seed_shape *shape)
{
    struct sample sample;
    const double planes = take_sample(model, needles, count, &sample);
    const double bound = for_all ? DBL_MAX : planes;
    return (for_all || is_worth_choosing(model, planes)) &&
           cheapest_seeds(model, &sample, (struct needle_list){needles, for_all ? count : 0},
                          bound, shape) < bound;
}

static double cost_of_sites(const struct cost_model *model, const struct site_shape *shape,
                            size_t count)
{
    const struct seed_shape key = {shape->key_letters, 1, 0};
    double sites = 1;
    double keys = 0;
    double per_site = SITE_COST;
    for (size_t at = 0; at < shape->gate_letters; at++)
        sites *= __builtin_popcount(alphabet_base_sets[shape->gate[at]]) / 4.0;
    for (unsigned segment = 0; segment < shape->segments; segment++) {
        const double near = (double)count * seed_neighbours(key, site_radius(shape, segment),
                                                            shape->gaps > 0, false);
        const double candidates = near / (double)((size_t)1 << 2 * shape->key_letters);
        const double look_ups = segment > 0 ? 2 * shape->gaps + 1 : 1;
        keys += near;
        per_site += look_ups *
                    (SITE_KEY_COST + candidates * (shape->gaps > 0 ? CORE_EDITS_COST : CORE_COST));
    }
    return keys > 4.0 * MOST_KEYS
               ? DBL_MAX
               : 2 * PACK_COST + sites * per_site + keys * KEY_SETUP / model->letters;
}

bool cost_best_sites(const struct cost_model *model, const struct needle *needles, size_t count,
                     struct site_shape *shape)
{
    struct sample sample;
    struct site_shape tried;
    const double planes = take_sample(model, needles, count, &sample);
    if (!is_worth_choosing(model, planes) || !site_shape_find(model->query, needles, count, &tried))
        return false;
    const double bound = cheapest_seeds(model, &sample, (struct needle_list){0}, planes,
                                        &(struct seed_shape){0});
    double least = bound;
    for (tried.segments = 1; tried.segments <= size_min(tried.errors + 1, SITE_MOST_SEGMENTS);
         tried.segments++) {
        for (tried.key_letters = 1;
             tried.key_letters <= size_min(tried.core_letters / tried.segments, SITE_LONGEST_KEY);
             tried.key_letters++) {
            const double cost = cost_of_sites(model, &tried, count);
            *shape = cost < least ? tried : *shape;
            least = cost < least ? cost : least;
        }
    }
    return least < bound;
}
