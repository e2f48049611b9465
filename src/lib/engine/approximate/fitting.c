/* The engine for edits (-e), by fitting (semi-global) alignment. It takes O(nm) time at worst.
 *
 * Around each occurrence of a needle, many overlapping stretches of text are within the allowance.
 * A stretch is a hit only if no stretch with the same start or the same end has a better rank
 * (rank.h). Three steps find the hits:
 *
 *     1. Myers' screen (myers.h) finds the ends at which a stretch may be within the allowance.
 *     2. A forward pass (fitting_pass.h) gives the best stretch for each of those ends.
 *     3. A backward pass gives the best stretch for each of those stretches' starts.
 *
 * A stretch that both passes choose is a hit. For the needle ACG with -e 1, in the text TACTG:
 *
 *     end   best stretch   cost   gaps   best for its start?
 *     3     AC             1      1      no
 *     4     ACT            1      0      yes, so it is the hit
 *     5     ACTG           1      1      no
 *
 * A rank includes its stretch's length, so equal ranks from the two passes mean the same stretch.
 * The passes read outside the scan's range where a rival may lie, so the hits do not depend on how
 * the text is divided into ranges. */

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/approximate/fitting_pass.h"
#include "engine/approximate/myers.h"
#include "engine/classic.h"
#include "engine/engine.h"

struct fitting_state {
    struct classic_state classic;
    struct myers_classes classes;
};

struct rank_list {
    uint64_t *ranks;
    size_t capacity;
};

struct fitting_scratch {
    struct myers myers;
    struct fitting_row *rows;
    size_t row_capacity;
    struct rank_list by_end;
    struct rank_list by_start;
};

static const uint64_t *run_pass(const struct fitting_pass *pass, struct fitting_scratch *scratch)
{
    struct rank_list *list = pass->backward ? &scratch->by_start : &scratch->by_end;
    list->ranks = memory_grow(list->ranks, &list->capacity, pass->last - pass->first + 1,
                              sizeof *list->ranks);
    scratch->rows = memory_grow(scratch->rows, &scratch->row_capacity,
                                (size_t)pass->needle->length + 1, sizeof *scratch->rows);
    fitting_pass_run(pass, scratch->rows, list->ranks);
    return list->ranks;
}

/* Whether the best stretch at an end is within the allowance, and starts in the scan's range. */
static bool is_candidate(const struct fitting_pass *ends, size_t end, uint64_t rank)
{
    const size_t start = end - rank_length(rank);
    return rank_cost(rank) <= ends->needle->allowance && start >= ends->scan->from &&
           start < ends->scan->to;
}

static void decide_ends(const struct fitting_pass *ends, struct fitting_scratch *scratch,
                        struct hit_list *hits)
{
    const uint64_t *const by_end = run_pass(ends, scratch);
    struct fitting_pass starts = {ends->query, ends->needle, ends->scan, true, SIZE_MAX, 0};
    for (size_t end = ends->first; end <= ends->last; end++) {
        const uint64_t rank = by_end[end - ends->first];
        if (is_candidate(ends, end, rank)) {
            starts.first = size_min(starts.first, end - rank_length(rank));
            starts.last = size_max(starts.last, end - rank_length(rank));
        }
    }
    if (starts.first > starts.last)
        return;
    const uint64_t *const by_start = run_pass(&starts, scratch);
    for (size_t end = ends->first; end <= ends->last; end++) {
        const uint64_t rank = by_end[end - ends->first];
        const size_t start = end - rank_length(rank);
        if (is_candidate(ends, end, rank) && by_start[start - starts.first] == rank)
            hit_list_add(hits, hit_of(start, end, ends->needle->id, rank_cost(rank)));
    }
}

static void fitting_scan_needle(const void *state_memory, void *scratch_memory, size_t index,
                                const struct scan *scan, struct hit_list *hits)
{
    const struct fitting_state *state = state_memory;
    struct fitting_scratch *scratch = scratch_memory;
    const struct query *query = state->classic.query;
    const struct needle *needle = &query->needles[index];
    const size_t gaps = query_most_gaps(query, needle);
    if (scan->period != 0 && scan->period < needle->length + gaps) {
        /* In a circular record, a stretch may not be longer than the record, and so must not
         * outrank one that fits. The passes cannot limit a stretch's length, so the naive engine
         * takes records this short. One that is shorter than every possible hit is skipped. */
        if (scan->period + gaps >= needle->length)
            engine_naive.scan_needle(state, NULL, index, scan, hits);
        return;
    }
    const size_t limit = size_min(scan->length, scan->to + needle->length + gaps - 1);
    struct fitting_pass ends = {query, needle, scan, false, 0, 0};
    myers_begin(&scratch->myers, &state->classes, needle, query_most_errors(query, needle),
                scan->to + gaps);
    for (size_t end = scan->from; myers_next_end(&scratch->myers, scan->text, &end, limit);) {
        /* Ends within 2 * gaps + 1 of each other share a pass, since their bands of diagonals
         * touch. A wider gap closes the batch so far. */
        if (ends.last != 0 && end - ends.last > 2 * gaps + 1) {
            decide_ends(&ends, scratch, hits);
            ends.last = 0;
        }
        ends.first = ends.last == 0 ? end : ends.first;
        ends.last = end;
    }
    if (ends.last != 0)
        decide_ends(&ends, scratch, hits);
}

static void *fitting_compile(const struct query *query, const struct simd_kernels *kernels,
                             struct fault *fault)
{
    (void)kernels;
    (void)fault;
    struct fitting_state *state = classic_state_create(query, fitting_scan_needle, sizeof *state);
    myers_classes_init(&state->classes, query->rule);
    return state;
}

static void *fitting_create_scratch(const void *state)
{
    (void)state;
    return memory_zeroed(1, sizeof(struct fitting_scratch));
}

static void fitting_free_scratch(void *memory)
{
    struct fitting_scratch *scratch = memory;
    myers_free(&scratch->myers);
    memory_free(scratch->rows);
    memory_free(scratch->by_end.ranks);
    memory_free(scratch->by_start.ranks);
    memory_free(scratch);
}

const struct engine engine_fitting = {
    .name = "fitting",
    .refusal = classic_refuse_regex,
    .compile = fitting_compile,
    .free_state = memory_free,
    .create_scratch = fitting_create_scratch,
    .free_scratch = fitting_free_scratch,
    .scan = classic_scan,
    .scan_needle = fitting_scan_needle,
};
