#include "engine/cost.h"

#include <float.h>

#include "base/sizes.h"
#include "engine/costs.h"
#include "engine/filter/filter.h"
#include "engine/filter/seed_suffix.h"
#include "engine/filter/seed_table.h"

#define UNKNOWN_LETTERS 5e8

/* The chance that two letters of real sequence agree. It is over a quarter in dna, as bases are not
 * equally common, and a key turns up more often still because sequence repeats itself. */
#define BASE_CHANCE 0.275
#define OTHER_LETTER_CHANCE 0.12
#define REPEAT_CHANCE 2e-4 /* over the fourth power of the key's length */

enum {
    MOST_SAMPLES = 48,
    MOST_SAMPLED_LETTERS = 20000,
    MOST_KEYS = 6000000, /* bounds memory, wherever fewer keys can do the job */
    MOST_CACHED_NEEDLES = 20000,
    MOST_RADIUS = 2,
    SHORTEST_BY_THIRDS = 12,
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
    model->record_letters = 0;
    model->slowness = (double)SIMD_MOST_WORDS / (double)kernels->words;
    model->letters = expected_letters > 0 ? (double)expected_letters : UNKNOWN_LETTERS;
    seed_codes_init(&model->codes, query->rule);
}

/* Keeping score costs about four rows, listing starts about one probe, and counting mismatches
 * two fifths more than ruling them out. */
double cost_of_planes(const struct cost_model *model, const struct needle *needle)
{
    const struct query *query = model->query;
    const double scanning = query->options.gaps
                                ? COST_ROW * (double)(edit_filter_rows(query, needle) + 4)
                                : COST_PROBE * (double)(probe_filter_letters(query, needle) + 1) *
                                      (needle->allowance > 0 ? 1.4 : 1);
    return scanning * model->slowness + COST_NEEDLE_SETUP / model->letters;
}

/* Real sequence repeats itself, so a key turns up more often than in random letters. */
static double key_chance(const struct cost_model *model, unsigned letters)
{
    const double letter_chance = model->codes.bits == 2 ? BASE_CHANCE : OTHER_LETTER_CHANCE;
    double chance = 1;
    for (unsigned letter = 0; letter < letters; letter++)
        chance *= letter_chance;
    return chance + REPEAT_CHANCE / (letters * letters) / (letters * letters);
}

/* What sets the chance of a shape's keys, and of its tables' false alarms. */
static unsigned key_letters(struct seed_shape shape)
{
    return shape.letters - (shape.by_thirds ? seed_third(shape) : 0);
}

/* Heads rule out nearly all chance seeds while the errors are few among their 32 letters. Myers'
 * screen reads a longer needle in several words, of which more are in play the more errors. */
static double verifying_cost(const struct cost_model *model, const struct needle *needle)
{
    const double errors = query_most_errors(model->query, needle);
    if (!model->query->options.gaps)
        return errors < 8 && model->codes.bits == 2 ? 0 : COST_KANGAROO * (1 + errors / 6);
    return COST_FITTING_LETTER * (needle->length + 3 * errors) *
           (needle->length > 64 ? 1.5 + errors / 30 : 1);
}

/* The suffix test turns away nearly all chance seeds but those of the last segment. */
static double candidate_cost(const struct cost_model *model, struct seed_shape shape,
                             const struct seed_segments *segments, const struct needle *needle)
{
    const double found =
        COST_CANDIDATE + (model->query->needle_count > MOST_CACHED_NEEDLES ? COST_MISSES : 0);
    if (!seed_suffix_pays(model->query, needle))
        return found + verifying_cost(model, needle);
    const double rounds = 2.0 * (shape.radius + 1);
    const double slides = model->query->options.gaps ? rounds * rounds : rounds;
    const double last_share = segments->last_radius < shape.radius ? 0.1 : 1;
    return 2 * found + COST_SUFFIX_SLIDE * slides +
           verifying_cost(model, needle) * last_share / (double)segments->count;
}

/* DBL_MAX if the needle does not fit. */
static double cost_of_seeds(const struct cost_model *model, struct seed_shape shape, double chance,
                            const struct needle *needle, double *keys)
{
    struct seed_segments segments;
    if (!seed_segments_cut(model->query, &model->codes, shape, needle, &segments))
        return DBL_MAX;
    const double setup = shape.radius == 0 || shape.by_thirds ? COST_ENTRY_SETUP : COST_KEY_SETUP;
    *keys = segments.keys;
    return segments.keys *
           (chance / shape.stride * candidate_cost(model, shape, &segments, needle) +
            setup / model->letters);
}

bool cost_favours_seeds(const struct cost_model *model, struct seed_shape shape,
                        const struct needle *needle)
{
    double keys = 0;
    return cost_of_seeds(model, shape, key_chance(model, key_letters(shape)), needle, &keys) <
           cost_of_planes(model, needle);
}

/* A probe costs what the cache that holds the bitmap does, and some get through it by chance. */
static double cost_of_probing(const struct cost_model *model, struct seed_shape shape, double keys)
{
    const double tables = shape.by_thirds ? 2 : 1;
    const size_t size = seed_table_bitmap_size(keys / tables);
    const double look_up = size <= 32 * KIB    ? COST_KEY_32_KIB
                           : size <= 256 * KIB ? COST_KEY_256_KIB
                           : size <= MIB       ? COST_KEY_1_MIB
                           : size <= 2 * MIB   ? COST_KEY_2_MIB
                                               : COST_KEY_16_MIB;
    /* A key sets two bits of a word, and a false alarm ends about halfway to a candidate. */
    const double filled = keys / tables / (double)(4 * size);
    const double false_alarms = COST_CANDIDATE / 2 * (filled < 1 ? filled * (filled + 0.05) : 1);
    const double second_word = shape.letters * model->codes.bits > 32 ? COST_KEY_32_KIB / 4 : 0;
    return COST_PACK + tables * (look_up + false_alarms + second_word) / shape.stride;
}

static double cost_of_shape(const struct cost_model *model, const struct sample *sample,
                            struct seed_shape shape, bool for_all)
{
    const double chance = key_chance(model, key_letters(shape));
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
    const bool gaps = model->query->options.gaps;
    const unsigned longest = shape->radius > 0 && !shape->by_thirds ? 16 : 64 / bits;
    if (shape->letters < longest)
        shape->letters += shape->letters < 16 || shape->by_thirds ? 1 : 2;
    else if ((shape->radius == 0 || !gaps) && shape->stride * bits < MOST_STRIDE_BITS)
        *shape = (struct seed_shape){shape->by_thirds ? SHORTEST_BY_THIRDS : 1, shape->stride * 2,
                                     shape->radius, shape->by_thirds};
    else if (shape->radius == 1 && !gaps && !shape->by_thirds)
        *shape = (struct seed_shape){SHORTEST_BY_THIRDS, 1, 1, true};
    else
        *shape = (struct seed_shape){4, 1, shape->radius + 1, false};
    return shape->radius <= (bits == 2 && model->query->options.allowance > 0 ? MOST_RADIUS : 0);
}

/* Returns the least cost, which is `least` itself if no shape is under it. */
static double cheapest_seeds(const struct cost_model *model, const struct sample *sample,
                             struct needle_list all, double least, struct seed_shape *shape)
{
    for (struct seed_shape tried = {.stride = 1}; next_shape(model, &tried);) {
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
    return planes >= 2 * COST_PACK && planes * model->letters >= 1e5;
}

bool cost_best_shape(const struct cost_model *model, const struct needle *needles, size_t count,
                     bool for_all, struct seed_shape *shape)
{
    struct sample sample;
    const double planes = take_sample(model, needles, count, &sample);
    const double bound = for_all ? DBL_MAX : planes;
    return (for_all || is_worth_choosing(model, planes)) &&
           cheapest_seeds(model, &sample, (struct needle_list){needles, for_all ? count : 0}, bound,
                          shape) < bound;
}

static double cost_of_sites(const struct cost_model *model, const struct site_shape *shape,
                            size_t length, size_t count)
{
    const struct seed_shape key = {shape->key_letters, .stride = 1};
    const size_t record = model->record_letters;
    double sites =
        record > 0 ? (double)size_sub_or_zero(record + 1, length) / (double)(record + 1) : 1;
    double keys = 0;
    double per_site = COST_SITE;
    for (size_t at = 0; at < shape->gate_letters; at++)
        sites *= __builtin_popcount(alphabet_base_sets[shape->gate[at]]) / 4.0;
    for (unsigned segment = 0; segment < shape->segments; segment++) {
        const double near = (double)count * seed_neighbours(key, site_radius(shape, segment),
                                                            shape->gaps > 0, false);
        const double candidates = near / (double)((size_t)1 << 2 * shape->key_letters);
        const double look_ups = segment > 0 ? 2 * shape->gaps + 1 : 1;
        keys += near;
        per_site += look_ups *
                    (COST_SITE_KEY + candidates * (shape->gaps > 0 ? COST_CORE_EDITS : COST_CORE));
    }
    return keys > 4.0 * MOST_KEYS
               ? DBL_MAX
               : 2 * COST_PACK + sites * per_site + keys * COST_KEY_SETUP / model->letters;
}

bool cost_best_sites(const struct cost_model *model, const struct needle *needles, size_t count,
                     struct site_shape *shape)
{
    struct sample sample;
    struct site_shape tried;
    const double planes = take_sample(model, needles, count, &sample);
    if (!is_worth_choosing(model, planes) ||
        !site_shape_find(model->query, needles, count, &tried) ||
        (tried.gate_letters == 0 && model->record_letters == 0))
        return false;
    /* Most windows have a hit, which seeds reach through four tables, and sites through two. */
    const double hits = tried.gate_letters == 0 && count > MOST_CACHED_NEEDLES
                            ? 4 * COST_CANDIDATE / (double)model->record_letters
                            : 0;
    const double bound = hits + cheapest_seeds(model, &sample, (struct needle_list){0}, planes,
                                               &(struct seed_shape){0});
    double least = bound;
    for (tried.segments = 1; tried.segments <= size_min(tried.errors + 1, SITE_MOST_SEGMENTS);
         tried.segments++) {
        for (tried.key_letters = 1;
             tried.key_letters <= size_min(tried.core_letters / tried.segments, SITE_LONGEST_KEY);
             tried.key_letters++) {
            const double cost = cost_of_sites(model, &tried, needles->length, count);
            *shape = cost < least ? tried : *shape;
            least = cost < least ? cost : least;
        }
    }
    return least < bound;
}
