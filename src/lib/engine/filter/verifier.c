#include "engine/filter/verifier.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "engine/approximate/myers.h"

enum {
    LETTERS_PER_WORK = 32, /* letters of a needle that add one unit to the work of a check */

    LONGEST_NEEDLE = 192, /* in a lane */
    MOST_COLUMNS = LONGEST_NEEDLE + SIMD_MOST_DIAGONALS,
    FEWEST_LANES = 3, /* a smaller group is not worth a pass, and goes to the engine */
    OPEN_GROUPS = 16, /* if one more is needed, the fullest is decided early */
};

/* Deferred starts count from the start of the scan's range, and can lie before it by a needle's
 * offset and gaps. Adding this keeps them positive. */
#define START_BIAS ((size_t)1 << 23)

/* *Lanes* decide short ranges of candidate starts under -e, in dna, many at a time: one range in
 * each 16-bit lane of a vector. They are a shortcut for the fitting engine, where hits are
 * frequent.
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
 * If the stretches have different starts, as in a tandem repeat, the range goes to the engine. So
 * do ranges in a circular record, and those whose needle or width is over the kernel's limits.
 *
 * All lanes of one pass must agree in needle length, allowance and protected ends, so ranges wait
 * in groups of that kind until a vector is full. Every range that is added is decided exactly
 * once.
 *
 * A single read has too few ranges to fill a vector. Its filter lists every start that may be
 * within the allowance, so there each lane takes one start, and the pass ranks every stretch from
 * it. */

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
    struct myers_classes classes;
    uint16_t class_bits[256];
    struct group groups[OPEN_GROUPS];
    struct group *last_used;
};

static struct lanes *lanes_create(const struct query *query, const struct simd_kernels *kernels)
{
    if (!query->options.gaps || query->rule->options.alphabet != ALPHABET_DNA)
        return NULL;
    struct lanes *const lanes = memset(memory_aligned(1, sizeof *lanes), 0, sizeof *lanes);
    lanes->query = query;
    lanes->kernels = kernels;
    lanes->last_used = lanes->groups;
    myers_classes_init(&lanes->classes, query->rule);
    for (size_t byte = 0; byte < 256; byte++)
        lanes->class_bits[byte] = (uint16_t)((byte != '\n') << lanes->classes.of_byte[byte]);
    return lanes;
}

/* Copies `columns` letters, from offset `first` on, `stride` apart. `first` may have wrapped below
 * zero. Positions outside the text are loaded as newlines, which no stretch can cross. */
static void load_text(const struct lanes *lanes, uint16_t *target, size_t stride,
                      const struct scan *scan, size_t first, size_t columns)
{
    const uint16_t *const bits = lanes->class_bits;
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

static void take_result(struct verifier *verifier, const struct fitting_call *call,
                        const struct fitting_result *result, size_t lane, struct range range)
{
    const size_t first = range.from - 2 * call->gaps;
    const size_t start = first + result->first_start[lane];
    const unsigned best = result->best[lane];
    if (best == UINT16_MAX)
        return;
    if (result->last_start[lane] != result->first_start[lane])
        verifier_check(verifier, range.index, range.from, range.to);
    else if (start >= range.from && start < range.to)
        hit_list_add(verifier->hits,
                     hit_of(start, first + call->length + best % SIMD_MOST_DIAGONALS,
                            verifier->query->needles[range.index].id, best >> SIMD_COST_SHIFT));
}

static struct fitting_call call_for(const struct query *query, const struct needle *needle)
{
    return (struct fitting_call){
        .length = needle->length,
        .gaps = query_most_gaps(query, needle),
        .exact_head = needle->exact_head,
        .exact_tail = needle->exact_tail,
        .allowance = needle->allowance,
        .substitution_cost = query->options.substitution_cost,
        .gap_cost = query->options.gap_cost,
    };
}

/* Runs the pass for a group. The band has 2 * gaps extra diagonals on each side of the range: a
 * stretch from a start in the range ends up to `gaps` diagonals away, and a rival for that end can
 * start up to `gaps` further away still. */
static void decide_group(struct verifier *verifier, struct group *group)
{
    struct lanes *const lanes = verifier->lanes;
    struct fitting_call call = call_for(lanes->query, group->model);
    call.text = lanes->text;
    call.rows = lanes->rows;
    call.diagonals = group->widest + 4 * call.gaps;
    struct fitting_result result;
    for (size_t lane = 0; lane < group->count; lane++) {
        load_needle(lanes, lane, group->ranges[lane].index);
        load_text(lanes, lanes->text + lane, lanes->kernels->lanes, verifier->scan,
                  group->ranges[lane].from - 2 * call.gaps, call.length + call.diagonals - 1);
    }
    lanes->kernels->fit_lanes(&call, &result);
    for (size_t lane = 0; lane < group->count; lane++)
        take_result(verifier, &call, &result, lane, group->ranges[lane]);
}

static void close_group(struct verifier *verifier, struct group *group)
{
    if (group->count >= FEWEST_LANES)
        decide_group(verifier, group);
    for (size_t lane = 0; group->count < FEWEST_LANES && lane < group->count; lane++)
        verifier_check(verifier, group->ranges[lane].index, group->ranges[lane].from,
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

static struct group *group_for(struct verifier *verifier, const struct needle *needle)
{
    struct lanes *const lanes = verifier->lanes;
    if (lanes->last_used->count > 0 && suits(lanes->last_used, needle))
        return lanes->last_used;
    struct group *fullest = lanes->groups;
    for (struct group *group = lanes->groups; group < lanes->groups + OPEN_GROUPS; group++) {
        if (suits(group, needle))
            return group;
        fullest = group->count > fullest->count ? group : fullest;
    }
    close_group(verifier, fullest);
    return fullest;
}

static bool fits_kernel(const struct needle *needle, const struct scan *scan, size_t diagonals)
{
    return needle->length <= LONGEST_NEEDLE && needle->allowance <= SIMD_MOST_COST &&
           diagonals <= SIMD_MOST_DIAGONALS && scan->period == 0;
}

/* Queues the starts [from, to), which must lie within the scan's range, for the needle at `index`.
 * Their hits are added no later than the end of verifier_flush. */
static void lanes_add(struct verifier *verifier, size_t index, size_t from, size_t to)
{
    struct lanes *const lanes = verifier->lanes;
    const struct needle *const needle = &lanes->query->needles[index];
    const size_t gaps = query_most_gaps(lanes->query, needle);
    if (!fits_kernel(needle, verifier->scan, to - from + 4 * gaps)) {
        verifier_check(verifier, index, from, to);
        return;
    }
    struct group *const group = lanes->last_used = group_for(verifier, needle);
    group->model = needle;
    group->ranges[group->count++] = (struct range){.index = index, .from = from, .to = to};
    group->widest = size_max(group->widest, to - from);
    if (group->count == lanes->kernels->lanes)
        close_group(verifier, group);
}

/* Whether another of the `count` starts has a better stretch with the same end. */
static bool is_outranked(const uint16_t *ranks, size_t diagonals, size_t count, size_t lane,
                         unsigned rank)
{
    const size_t end = lane + rank % SIMD_MOST_DIAGONALS;
    for (size_t rival = size_sub_or_zero(end + 1, diagonals); rival < count && rival <= end;
         rival++) {
        if (ranks[(end - rival) * SIMD_MOST_LANES + rival] < rank)
            return true;
    }
    return false;
}

void verifier_check_cluster(struct verifier *verifier, size_t index, size_t from, size_t to)
{
    struct lanes *const lanes = verifier->lanes;
    const struct scan *const scan = verifier->scan;
    const struct needle *const needle = &verifier->query->needles[index];
    struct fitting_call call = call_for(verifier->query, needle);
    if (lanes == NULL || to - from > lanes->kernels->lanes ||
        !fits_kernel(needle, scan, 1 + 4 * call.gaps)) {
        verifier_check(verifier, index, from, to);
        return;
    }
    uint16_t rows[LONGEST_NEEDLE];
    uint16_t ranks[SIMD_MOST_DIAGONALS * SIMD_MOST_LANES];
    call.text = lanes->text;
    call.rows = rows;
    call.diagonals = 2 * call.gaps + 1;
    for (size_t at = 0; at < needle->length; at++)
        rows[at] = lanes->classes.of_letter[needle->letters[at]];
    load_text(lanes, lanes->text, 1, scan, from - call.gaps,
              to - from + call.length + 2 * call.gaps);
    lanes->kernels->rank_stretches(&call, ranks);
    for (size_t start = size_max(from, scan->from); start < size_min(to, scan->to); start++) {
        const unsigned best = ranks[call.diagonals * SIMD_MOST_LANES + start - from];
        if (best >> SIMD_COST_SHIFT <= call.allowance &&
            !is_outranked(ranks, call.diagonals, to - from, start - from, best))
            hit_list_add(verifier->hits,
                         hit_of(start, start + call.length + best % SIMD_MOST_DIAGONALS - call.gaps,
                                needle->id, best >> SIMD_COST_SHIFT));
    }
}

void verifier_init(struct verifier *verifier, const struct engine_state *state)
{
    *verifier = (struct verifier){
        .query = state->query,
        .state = state,
        .scratch = engine_scratch_create(state),
        .packed.kernels = state->kernels,
        .lanes = lanes_create(state->query, state->kernels),
    };
}

void verifier_check(struct verifier *verifier, size_t index, size_t from, size_t to)
{
    struct scan part = *verifier->scan;
    part.from = size_max(from, part.from);
    part.to = size_min(to, part.to);
    if (part.from >= part.to)
        return;
    verifier->work +=
        part.to - part.from + verifier->query->needles[index].length / LETTERS_PER_WORK;
    verifier->state->engine->scan_needle(verifier->state, verifier->scratch, index, &part,
                                         verifier->hits);
}

void verifier_defer(struct verifier *verifier, size_t index, size_t position, size_t offset)
{
    if (verifier->deferred_count == verifier->deferred_capacity)
        verifier->deferred = memory_grow(verifier->deferred, &verifier->deferred_capacity,
                                         verifier->deferred_count + 1, 2 * sizeof(uint64_t));
    verifier->deferred[verifier->deferred_count++] =
        (uint64_t)index << 32 | (position + START_BIAS - offset - verifier->scan->from);
}

static void check_deferred(struct verifier *verifier, size_t index, size_t from, size_t to)
{
    from = size_max(from, verifier->scan->from);
    to = size_min(to, verifier->scan->to);
    if (verifier->lanes == NULL)
        verifier_check(verifier, index, from, to);
    else if (from < to)
        lanes_add(verifier, index, from, to);
}

void verifier_flush(struct verifier *verifier, size_t slack, size_t *letters_by_needle)
{
    const size_t count = verifier->deferred_count;
    if (count == 0)
        return;
    uint64_t *const deferred = verifier->deferred;
    sort_numbers(deferred, deferred + count, count);
    for (size_t first = 0, last = 0; first < count && !verifier_stopped(verifier); first = ++last) {
        const size_t index = (size_t)(deferred[first] >> 32);
        const struct needle *needle = &verifier->query->needles[index];
        const size_t gaps = query_most_gaps(verifier->query, needle);
        const size_t near = 2 * gaps + slack + 1 + verifier_joining_gap(verifier->query, needle);
        while (last + 1 < count && deferred[last + 1] - deferred[last] <= near)
            last++;
        const size_t from = verifier->scan->from + (uint32_t)deferred[first];
        const size_t to = verifier->scan->from + (uint32_t)deferred[last] + 1;
        check_deferred(verifier, index, size_sub_or_zero(from, START_BIAS + gaps + slack),
                       size_sub_or_zero(to + gaps, START_BIAS));
        if (letters_by_needle != NULL)
            letters_by_needle[index] += to - from + slack + 3 * gaps + needle->length;
    }
    for (size_t group = 0; verifier->lanes != NULL && group < OPEN_GROUPS; group++)
        close_group(verifier, &verifier->lanes->groups[group]);
    verifier->deferred_count = 0;
}

void verifier_free(struct verifier *verifier)
{
    packed_free(&verifier->packed);
    engine_scratch_free(verifier->state, verifier->scratch);
    memory_free(verifier->lanes);
    memory_free(verifier->deferred);
}
