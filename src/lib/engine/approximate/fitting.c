/* The engine for edits (-e), by fitting (semi-global) alignment. It takes O(nm) time at worst.
 *
 * Around each occurrence of a needle, many overlapping stretches of text are within the allowance.
 * A stretch is a hit only if no stretch with the same start or the same end has a better rank
 * (rank.h). Three steps find the hits:
 *
 *     1. Myers' screen (myers.h) finds the ends at which a stretch may be within the allowance.
 *     2. A forward pass gives the best stretch for each of those ends.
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
#include "engine/approximate/myers.h"
#include "engine/approximate/rank.h"
#include "engine/classic.h"
#include "engine/engine.h"

/* One pass of semi-global alignment in O(m) space. Forward it gives the rank of the best stretch
 * at each end; backward, of the best at each start. It fills the alignment matrix one column at a
 * time, keeping only the current column. A cell holds the best rank (rank.h) with which the
 * needle's letters so far align to a stretch that ends at that column. Row 0 is always 0, so a
 * stretch may start anywhere.
 *
 * Only the cells that matter are filled. They lie on a diagonal within `gaps` of a wanted end's,
 * and no more than needed below the last row that was within the allowance (Ukkonen's cut-off).
 * These are the costs for the needle ACG with -e 1, when only the end after TACT is wanted:
 *
 *            T A C T
 *          0 0 0 0 0
 *     A    1 1 0 1 .
 *     C    . . 1 0 1
 *     G    . . . 1 1      the last cell has cost 1, no gaps and length 3: the stretch ACT
 *
 * Cells that are not filled count as `beyond`, and every rank is capped at that value, so sums
 * cannot overflow. The pass begins length + gaps letters before the first wanted end, since no
 * stretch is longer, and begins afresh after a newline. A backward pass is the same with both the
 * needle and the text read in reverse. */

struct fitting_row {
    const bool *matches;
    struct rank_moves moves;
    uint64_t rank;
};

struct fitting_pass {
    const struct query *query;
    const struct needle *needle;
    const struct scan *scan;
    bool backward;
    size_t first; /* the ends, or starts, that are wanted: [first, last] */
    size_t last;
};

/* Rows below `deepest` hold `beyond`. */
struct column {
    struct fitting_row *rows;
    size_t length;
    size_t deepest;
    uint64_t beyond;
};

static void lay_out_rows(const struct fitting_pass *pass, const struct column *column)
{
    const struct rank_moves moves = rank_moves_for(pass->query, pass->needle->allowance);
    const struct needle shape =
        pass->backward ? needle_with_ends_swapped(pass->needle) : *pass->needle;
    column->rows[0].rank = 0;
    for (size_t at = 0; at < column->length; at++) {
        const uint8_t letter = shape.letters[pass->backward ? column->length - 1 - at : at];
        column->rows[at + 1] = (struct fitting_row){.matches = pass->query->rule->matches[letter],
                                                    .moves = rank_moves_at(moves, &shape, at),
                                                    .rank = column->beyond};
    }
}

/* At the start of a record, a row can be reached only by leaving out the letters above it. */
static void restart(struct column *column)
{
    const size_t stale = column->deepest;
    column->deepest = 0;
    for (size_t row = 1; row <= column->length && row <= size_max(stale, column->deepest + 1);
         row++) {
        struct fitting_row *cell = &column->rows[row];
        cell->rank = rank_min(cell[-1].rank + cell->moves.missing_letter, column->beyond);
        if (cell->rank < column->beyond)
            column->deepest = row;
    }
}

/* Moves the column on by one letter, within the band of rows from `top` to `bottom`. Rows up to one
 * past the last live row take all three moves. Those further down can be reached only from
 * above. */
static void advance(struct column *column, uint8_t letter, size_t top, size_t bottom)
{
    const uint64_t beyond = column->beyond;
    const size_t sure = size_min(column->deepest + 1, bottom);
    uint64_t diagonal = column->rows[top - 1].rank;
    uint64_t above = top == 1 ? 0 : beyond;
    size_t row = top;
    for (; row <= sure; row++) {
        struct fitting_row *cell = &column->rows[row];
        const uint64_t move = cell->moves.substitution & ((uint64_t)cell->matches[letter] - 1);
        const uint64_t best = rank_min(rank_min(diagonal + (move | cell->moves.match), beyond),
                                       cell->rank + cell->moves.extra_letter);
        diagonal = cell->rank;
        cell->rank = above = rank_min(best, above + cell->moves.missing_letter);
    }
    for (; row <= bottom && above + column->rows[row].moves.missing_letter < beyond; row++)
        column->rows[row].rank = above += column->rows[row].moves.missing_letter;
    if (top > 1)
        column->rows[top - 1].rank = beyond;
    for (column->deepest = row - 1; column->deepest >= top; column->deepest--) {
        if (column->rows[column->deepest].rank < beyond)
            return;
    }
    column->deepest = 0;
}

/* `rows` is working room for the needle's length + 1 rows. ranks[i] receives the rank for position
 * `first + i`, or rank_moves' `beyond` if no stretch there is within the allowance. */
static void rank_positions(const struct fitting_pass *pass, struct fitting_row *rows,
                           uint64_t *ranks)
{
    const size_t length = pass->needle->length;
    const size_t gaps = query_most_gaps(pass->query, pass->needle);
    const size_t wanted = pass->last - pass->first + 1;
    const size_t lead =
        size_min(length + gaps, pass->backward ? pass->scan->length - pass->last : pass->first);
    struct column column = {.rows = rows,
                            .length = length,
                            .beyond = rank_moves_for(pass->query, pass->needle->allowance).beyond};
    lay_out_rows(pass, &column);
    restart(&column);
    /* `done` counts the letters read. The first wanted end is reached when it equals `lead`. */
    for (size_t done = 1; done < lead + wanted; done++) {
        const uint8_t letter =
            pass->scan
                ->text[pass->backward ? pass->last + lead - done : pass->first - lead + done - 1];
        if (letter == '\n')
            restart(&column);
        else
            advance(&column, letter,
                    size_max(1, size_sub_or_zero(length + done + 1, lead + wanted + gaps)),
                    size_min(length, length + gaps + done - lead));
        if (done >= lead)
            ranks[pass->backward ? wanted - 1 - (done - lead) : done - lead] = rows[length].rank;
    }
}

struct fitting_state {
    struct engine_state base;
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
    rank_positions(pass, scratch->rows, list->ranks);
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
    struct fitting_pass starts = {.query = ends->query,
                                  .needle = ends->needle,
                                  .scan = ends->scan,
                                  .backward = true,
                                  .first = SIZE_MAX};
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

static void fitting_scan_needle(const struct engine_state *base, void *scratch_memory, size_t index,
                                const struct scan *scan, struct hit_list *hits)
{
    const struct fitting_state *state = (const struct fitting_state *)base;
    struct fitting_scratch *scratch = scratch_memory;
    const struct query *query = state->base.query;
    const struct needle *needle = &query->needles[index];
    const size_t gaps = query_most_gaps(query, needle);
    if (scan->period != 0 && scan->period < needle->length + gaps) {
        /* In a circular record, a stretch may not be longer than the record, and so must not
         * outrank one that fits. The passes cannot limit a stretch's length, so the naive engine
         * takes records this short. One that is shorter than every possible hit is skipped. */
        if (scan->period + gaps >= needle->length)
            engine_naive.scan_needle(base, NULL, index, scan, hits);
        return;
    }
    const size_t limit = size_min(scan->length, scan->to + needle->length + gaps - 1);
    struct fitting_pass ends = {.query = query, .needle = needle, .scan = scan};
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

static bool fitting_compile(void *memory, struct fault *fault)
{
    (void)fault;
    struct fitting_state *const state = memory;
    myers_classes_init(&state->classes, state->base.query->rule);
    return true;
}

static void fitting_release_scratch(void *memory)
{
    struct fitting_scratch *scratch = memory;
    myers_free(&scratch->myers);
    memory_free(scratch->rows);
    memory_free(scratch->by_end.ranks);
    memory_free(scratch->by_start.ranks);
}

const struct engine engine_fitting = {
    .name = "fitting",
    .refusal = classic_refuse_regex,
    .state_size = sizeof(struct fitting_state),
    .compile = fitting_compile,
    .scratch_size = sizeof(struct fitting_scratch),
    .release_scratch = fitting_release_scratch,
    .scan_needle = fitting_scan_needle,
};
