/* A shortcut for the fitting engine (approximate/fitting.c), where hits are frequent.
 *
 * A stretch of text is a hit if it is the best both for its end and for its start, which takes that
 * engine a forward and a backward pass. Here only the forward pass is run, by
 * simd/kernel_fitting.c, for a vector of ranges at once. It gives the best stretch at each end.
 * Around an ordinary hit, all those within the allowance have the same start. The best of them is
 * then the best for that start too, and is the only hit. For the needle ACG with -e 1, and the
 * range of just start 1 in TACTG:
 *
 *     end   best stretch   start   cost   gaps
 *     3     AC             1       1      1
 *     4     ACT            1       1      0      the hit
 *     5     ACTG           1       1      1
 *
 * If the stretches have different starts, as in a tandem repeat, the range goes to the fallback. So
 * do ranges in a circular record, and those whose needle or width is over the kernel's limits.
 *
 * All lanes of one pass must agree in needle length, allowance and protected ends, so ranges wait
 * in groups of that kind until a vector is full. Every range that is added is decided exactly
 * once. */
#include "engine/filter/lanes.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/approximate/myers.h"

enum {
    LONGEST_NEEDLE = 192,
    MOST_COLUMNS = LONGEST_NEEDLE + SIMD_MOST_DIAGONALS,
    FEWEST_LANES = 3, /* a smaller group is not worth a pass, and goes to the fallback */
    OPEN_GROUPS = 16, /* if one more is needed, the fullest is decided early */
};

struct range {
    size_t index;
    size_t from;
    size_t to;
};

/* Ranges whose needles have the same length, allowance and protected ends. */
struct group {
    const struct needle *model;
    struct range ranges[SIMD_MOST_LANES];
    size_t count;
    size_t widest;
};

struct lanes {
    _Alignas(SIMD_BLOCK) uint16_t text[MOST_COLUMNS * SIMD_MOST_LANES];
    uint16_t rows[LONGEST_NEEDLE * SIMD_MOST_LANES];
    size_t loaded[SIMD_MOST_LANES]; /* by lane, 1 + the index of the needle now in `rows`, or 0 */
    const struct query *query;
    const struct simd_kernels *kernels;
    lanes_fallback *fallback;
    void *context;
    struct myers_classes classes;
    uint16_t class_bits[256];
    struct group groups[OPEN_GROUPS];
    struct group *last_used;
};

struct lanes *lanes_create(const struct query *query, const struct simd_kernels *kernels,
                           lanes_fallback *fallback, void *context)
{
    if (!query->options.gaps || query->rule->options.alphabet != ALPHABET_DNA)
        return NULL;
    struct lanes *const lanes = memset(memory_aligned(1, sizeof *lanes), 0, sizeof *lanes);
    lanes->query = query;
    lanes->kernels = kernels;
    lanes->fallback = fallback;
    lanes->context = context;
    lanes->last_used = lanes->groups;
    myers_classes_init(&lanes->classes, query->rule);
    for (size_t byte = 0; byte < 256; byte++)
        lanes->class_bits[byte] = (uint16_t)((byte != '\n') << lanes->classes.of_byte[byte]);
    return lanes;
}

void lanes_free(struct lanes *lanes)
{
    memory_free(lanes);
}

/* Copies `columns` letters, from offset `first` on, into one lane. `first` may have wrapped below
 * zero. Positions outside the text are loaded as newlines, which no stretch can cross. */
static void load_text(struct lanes *lanes, size_t lane, const struct scan *scan, size_t first,
                      size_t columns)
{
    const size_t stride = lanes->kernels->lanes;
    const uint16_t *const bits = lanes->class_bits;
    uint16_t *target = lanes->text + lane;
    if (first > scan->length || first + columns > scan->length) {
        for (size_t at = first; at != first + columns; at++, target += stride)
            *target = at < scan->length ? bits[scan->text[at]] : 0;
        return;
    }
    const uint8_t *const text = scan->text + first;
#pragma GCC unroll 4
    for (size_t at = 0; at < columns; at++, target += stride)
        *target = bits[text[at]];
}

static void load_needle(struct lanes *lanes, size_t lane, size_t index)
{
    const struct needle *const needle = &lanes->query->needles[index];
    for (size_t at = 0; lanes->loaded[lane] != index + 1 && at < needle->length; at++)
        lanes->rows[at * lanes->kernels->lanes + lane] =
            lanes->classes.of_letter[needle->letters[at]];
    lanes->loaded[lane] = index + 1;
}

static void take_result(struct lanes *lanes, const struct fitting_call *call,
                        const struct fitting_result *result, size_t lane, struct range range,
                        struct hit_list *hits)
{
    const size_t first = range.from - 2 * call->gaps;
    const size_t start = first + result->first_start[lane];
    const unsigned best = result->best[lane];
    if (best == UINT16_MAX)
        return;
    if (result->last_start[lane] != result->first_start[lane])
        lanes->fallback(lanes->context, range.index, range.from, range.to);
    else if (start >= range.from && start < range.to)
        hit_list_add(hits, hit_of(start, first + call->length + best % SIMD_MOST_DIAGONALS,
                                  lanes->query->needles[range.index].id, best >> SIMD_COST_SHIFT));
}

/* Runs the pass for a group. The band has 2 * gaps extra diagonals on each side of the range: a
 * stretch from a start in the range ends up to `gaps` diagonals away, and a rival for that end can
 * start up to `gaps` further away still. */
static void decide_group(struct lanes *lanes, struct group *group, const struct scan *scan,
                         struct hit_list *hits)
{
    const struct needle *const model = group->model;
    const size_t gaps = query_most_gaps(lanes->query, model);
    const struct fitting_call call = {
        .text = lanes->text,
        .rows = lanes->rows,
        .length = model->length,
        .diagonals = group->widest + 4 * gaps,
        .gaps = gaps,
        .exact_head = model->exact_head,
        .exact_tail = model->exact_tail,
        .allowance = model->allowance,
        .substitution_cost = lanes->query->options.substitution_cost,
        .gap_cost = lanes->query->options.gap_cost,
    };
    struct fitting_result result;
    for (size_t lane = 0; lane < group->count; lane++) {
        load_needle(lanes, lane, group->ranges[lane].index);
        load_text(lanes, lane, scan, group->ranges[lane].from - 2 * gaps,
                  call.length + call.diagonals - 1);
    }
    lanes->kernels->fit_lanes(&call, &result);
    for (size_t lane = 0; lane < group->count; lane++)
        take_result(lanes, &call, &result, lane, group->ranges[lane], hits);
}

static void close_group(struct lanes *lanes, struct group *group, const struct scan *scan,
                        struct hit_list *hits)
{
    if (group->count >= FEWEST_LANES)
        decide_group(lanes, group, scan, hits);
    for (size_t lane = 0; group->count < FEWEST_LANES && lane < group->count; lane++)
        lanes->fallback(lanes->context, group->ranges[lane].index, group->ranges[lane].from,
                        group->ranges[lane].to);
    group->count = group->widest = 0;
}

static bool suits(const struct group *group, const struct needle *needle)
{
    const struct needle *const model = group->model;
    return group->count == 0 ||
           (model->length == needle->length && model->allowance == needle->allowance &&
            model->exact_head == needle->exact_head && model->exact_tail == needle->exact_tail);
}

static struct group *group_for(struct lanes *lanes, const struct needle *needle,
                               const struct scan *scan, struct hit_list *hits)
{
    if (lanes->last_used->count > 0 && suits(lanes->last_used, needle))
        return lanes->last_used;
    struct group *fullest = lanes->groups;
    for (struct group *group = lanes->groups; group < lanes->groups + OPEN_GROUPS; group++) {
        if (suits(group, needle))
            return group;
        fullest = group->count > fullest->count ? group : fullest;
    }
    close_group(lanes, fullest, scan, hits);
    return fullest;
}

void lanes_add(struct lanes *lanes, const struct scan *scan, size_t index, size_t from, size_t to,
               struct hit_list *hits)
{
    const struct needle *const needle = &lanes->query->needles[index];
    const size_t gaps = query_most_gaps(lanes->query, needle);
    if (needle->length > LONGEST_NEEDLE || needle->allowance > SIMD_MOST_COST ||
        to - from + 4 * gaps > SIMD_MOST_DIAGONALS || scan->period != 0) {
        lanes->fallback(lanes->context, index, from, to);
        return;
    }
    struct group *const group = lanes->last_used = group_for(lanes, needle, scan, hits);
    group->model = needle;
    group->ranges[group->count++] = (struct range){index, from, to};
    group->widest = size_max(group->widest, to - from);
    if (group->count == lanes->kernels->lanes)
        close_group(lanes, group, scan, hits);
}

void lanes_flush(struct lanes *lanes, const struct scan *scan, struct hit_list *hits)
{
    for (size_t index = 0; index < OPEN_GROUPS; index++)
        close_group(lanes, &lanes->groups[index], scan, hits);
}
