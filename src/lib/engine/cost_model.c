#include "engine/cost_model.h"

#include <float.h>

#include "base/sizes.h"
#include "engine/filter/filter.h"
#include "engine/measured_costs.h"

/* The size assumed for an input whose size is not known. */
#define UNKNOWN_LETTERS 5e8

/* The chance that two letters of real sequence agree. It is over a quarter in dna, as bases are not
 * equally common, and a key turns up more often still because sequence repeats itself. */
#define BASE_CHANCE 0.275
#define OTHER_LETTER_CHANCE 0.12
#define REPEAT_CHANCE 2e-4 /* divided by the key's length to the fourth power, and added */

/* Bounds a table's memory. At stride 1 it may be exceeded fourfold, and at stride 1 and radius 0,
 * where no shape has fewer keys, it does not apply. */
#define MOST_KEYS 6e6

enum {
    MOST_SAMPLES = 48,
    MOST_SAMPLED_LETTERS = 20000,

    MOST_CACHED_NEEDLES = 20000, /* with more, a look-up is charged for cache misses */
    MOST_RADIUS = 2,
    SHORTEST_BY_THIRDS = 12,
    MOST_STRIDE_BITS = 32,
};

/* Some of the needles, each standing for `weight` of them. */
struct sample {
    const struct needle *all;
    size_t all_count;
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

/* The cost of one needle under a bit-plane filter. With edits, following the score costs about as
 * much as four more rows. Otherwise, listing the starts costs about one more probe, and a probe
 * costs 1.4 times as much if mismatches are counted. */
static double cost_of_planes(const struct cost_model *model, const struct needle *needle)
{
    const struct query *query = model->query;
    const double scanning = query->options.gaps
                                ? COST_ROW * (double)(edit_filter_rows(query, needle) + 4)
                                : COST_PROBE * (double)(probe_filter_letters(query, needle) + 1) *
                                      (needle->allowance > 0 ? 1.4 : 1);
    return scanning * model->slowness + COST_NEEDLE_SETUP / model->letters;
}

/* The chance that a given key of this many letters occurs at a given place in real sequence. */
static double key_chance(const struct cost_model *model, unsigned letters)
{
    const double letter_chance = model->codes.bits == 2 ? BASE_CHANCE : OTHER_LETTER_CHANCE;
    double chance = 1;
    for (unsigned letter = 0; letter < letters; letter++)
        chance *= letter_chance;
    return chance + REPEAT_CHANCE / (letters * letters) / (letters * letters);
}

/* The letters that a key really compares. By thirds, that is only two thirds of the shape's. */
static unsigned key_letters(struct seed_shape shape)
{
    return shape.letters - (shape.by_thirds ? seed_third(shape) : 0);
}

/* The cost of refusing a chance seed. Without gaps, in dna, the needle's head refuses nearly all of
 * them if there are under 8 errors, and COST_CANDIDATE includes that. With gaps, Myers' screen
 * needs several words for a needle of over 64 letters, and more of them are active with more
 * errors. */
static double verifying_cost(const struct cost_model *model, const struct needle *needle)
{
    const double errors = query_most_errors(model->query, needle);
    if (!model->query->options.gaps)
        return errors < 8 && model->codes.bits == 2 ? 0 : COST_KANGAROO * (1 + errors / 6);
    return COST_FITTING_LETTER * (needle->length + 3 * errors) *
           (needle->length > 64 ? 1.5 + errors / 30 : 1);
}

/* The cost of one chance seed. The suffix test refuses nearly all of them, except those of the last
 * segment, which has too few letters after it. Only that share reaches the engine. */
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

/* The cost of one needle in a seed table, apart from probing the text. Sets `*keys` to the number
 * of its keys. Returns DBL_MAX if the needle does not fit the shape. */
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

/* The cost of packing the text and probing a table of this many keys. It depends on which cache
 * holds the bitmap, and on how many probes pass the bitmap by chance. */
static double cost_of_probing(const struct cost_model *model, struct seed_shape shape, double keys)
{
    const double tables = shape.by_thirds ? 2 : 1;
    const size_t size = seed_filter_bitmap_size(keys / tables);
    const double look_up = size <= 32 * KIB    ? COST_KEY_32_KIB
                           : size <= 256 * KIB ? COST_KEY_256_KIB
                           : size <= MIB       ? COST_KEY_1_MIB
                           : size <= 2 * MIB   ? COST_KEY_2_MIB
                                               : COST_KEY_16_MIB;
    /* Each key sets two bits of the bitmap. A false alarm costs about half as much as a real
     * candidate. */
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

/* Fills the sample, and returns the estimated cost of all the needles under bit planes. The picks
 * step through the list by the golden ratio, so they cannot fall in step with a regular order, such
 * as alternating strands. */
static double take_sample(const struct cost_model *model, const struct needle *needles,
                          size_t count, struct sample *sample)
{
    double planes = 0;
    *sample = (struct sample){.all = needles, .all_count = count};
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

static bool fits_all(const struct cost_model *model, const struct sample *sample,
                     struct seed_shape shape)
{
    struct seed_segments segments;
    for (size_t index = 0; index < sample->all_count; index++) {
        if (!seed_segments_cut(model->query, &model->codes, shape, &sample->all[index], &segments))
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
        *shape = (struct seed_shape){.letters = shape->by_thirds ? SHORTEST_BY_THIRDS : 1,
                                     .stride = shape->stride * 2,
                                     .radius = shape->radius,
                                     .by_thirds = shape->by_thirds};
    else if (shape->radius == 1 && !gaps && !shape->by_thirds)
        *shape = (struct seed_shape){
            .letters = SHORTEST_BY_THIRDS, .stride = 1, .radius = 1, .by_thirds = true};
    else
        *shape = (struct seed_shape){.letters = 4, .stride = 1, .radius = shape->radius + 1};
    return shape->radius <= (bits == 2 && model->query->options.allowance > 0 ? MOST_RADIUS : 0);
}

/* Looks for a shape that costs under `least`, and with `for_all` fits every needle. Sets `*shape`
 * to the cheapest and returns its cost, or returns `least` if there is none. */
static double cheapest_seeds(const struct cost_model *model, const struct sample *sample,
                             bool for_all, double least, struct seed_shape *shape)
{
    for (struct seed_shape tried = {.stride = 1}; next_shape(model, &tried);) {
        const double cost = cost_of_shape(model, sample, tried, for_all);
        if (cost < least && (!for_all || fits_all(model, sample, tried))) {
            least = cost;
            *shape = tried;
        }
    }
    return least;
}

/* Whether other filters are worth pricing. They are not if planes cost little more than packing the
 * text would, or if the whole search takes under 0.1 ms, which choosing would only add to. */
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
           cheapest_seeds(model, &sample, for_all, bound, shape) < bound;
}

static double cost_of_sites(const struct cost_model *model, const struct site_shape *shape,
                            size_t length, size_t count)
{
    const struct seed_shape key = {.letters = shape->key_letters, .stride = 1};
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
    /* In a narrow window, most records have a hit. Seeds reach it through four tables and sites
     * through two, so with too many needles for the cache, seeds are charged extra for each
     * record. */
    const double hits = tried.gate_letters == 0 && count > MOST_CACHED_NEEDLES
                            ? 4 * COST_CANDIDATE / (double)model->record_letters
                            : 0;
    const double bound =
        hits + cheapest_seeds(model, &sample, false, planes, &(struct seed_shape){0});
    double least = bound;
    for (tried.segments = 1; tried.segments <= size_min(tried.errors + 1, SITE_MOST_SEGMENTS);
         tried.segments++) {
        for (tried.key_letters = 1;
             tried.key_letters <= size_min(tried.core_letters / tried.segments, SITE_LONGEST_KEY);
             tried.key_letters++) {
            const double cost = cost_of_sites(model, &tried, needles->length, count);
            if (cost < least) {
                least = cost;
                *shape = tried;
            }
        }
    }
    return least < bound;
}
