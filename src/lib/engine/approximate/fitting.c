/* Fitting (semi-global) alignment, which takes O(nm) time at worst, and the engine for edits (-e).
 *
 * Around each occurrence of a needle, many overlapping stretches of text are within the allowance.
 * A stretch is a hit only if no stretch with the same start or the same end has a better rank
 * (rank.h). A forward pass gives the best stretch for each end, and a backward pass the best for
 * each start. One that both choose is a hit. For the needle ACG with -e 1, in the text TACTG:
 *
 *     end   best stretch   cost   gaps   best for its start?
 *     3     AC             1      1      no
 *     4     ACT            1      0      yes, so it is the hit
 *     5     ACTG           1      1      no
 *
 * A rank includes its stretch's length, so equal ranks from the two passes mean the same stretch.
 * The passes read outside the wanted range where a rival may lie, so the hits do not depend on how
 * the text is divided. The engine runs them only around the ends that Myers' screen passes.
 *
 * A pass fills the matrix one column at a time, keeping only the current column. It lets stretches
 * begin only within given bounds. That confines it to a narrow band, since it leaves out the rows
 * that are over the allowance (Ukkonen's cut-off). The bounds also enforce anchors: a stretch that
 * breaks one is never ranked, and so cannot outrank one that keeps it. With -e 1, in TACG:
 *
 *     needle   allowed starts   best stretch for end 4
 *     ACG      any              ACG, at cost 0
 *     ^ACG     only 0           TACG, at cost 1
 *
 * Searching for ACG and then testing the anchor would lose the second hit. */
#include "engine/approximate/fitting.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/approximate/myers.h"
#include "engine/approximate/rank.h"
#include "engine/engine.h"

#define NO_HIT UINT64_MAX

/* Positions from `first` to `last`, both included. */
struct bounds {
    size_t first;
    size_t last;
};

struct row {
    const bool *matches;
    struct rank_moves moves;
    uint64_t rank; /* the best with which the letters so far align to a stretch that ends here */
};

/* Every rank is capped at `beyond`, so sums cannot overflow. Rows outside [top, bottom] hold it. */
struct column {
    struct row *rows;
    size_t length;
    size_t top;
    size_t bottom;
    uint64_t beyond;
};

/* Hits are sought among the stretches from `starts` to `ends`. Those must take in every rival of a
 * hit that `padded` wants. */
struct alignment {
    const struct query *query;
    const struct needle *needle;
    const struct padded_letters *padded;
    struct bounds starts;
    struct bounds ends;
};

/* A backward pass reads both the needle and the text in reverse. */
static struct column lay_out_column(const struct alignment *alignment, bool backward,
                                    struct row *rows)
{
    const struct needle *const needle = alignment->needle;
    const struct needle shape = backward ? needle_with_ends_swapped(needle) : *needle;
    const struct rank_moves moves = rank_moves_for(alignment->query, shape.allowance);
    rows[0].moves.extra_letter = rank_leading_move(moves, &shape);
    for (size_t at = 0; at < shape.length; at++)
        rows[at + 1] =
            (struct row){.matches = needle_matches(alignment->query, &shape,
                                                   backward ? shape.length - 1 - at : at),
                         .moves = rank_moves_at(moves, &shape, at),
                         .rank = moves.beyond};
    return (struct column){.rows = rows, .length = shape.length, .beyond = moves.beyond};
}

/* Lets a stretch begin at this column. It can reach a row only by leaving out the letters above. */
static inline void admit_stretch(struct column *column)
{
    struct row *const rows = column->rows;
    size_t row = 0;
    for (rows[0].rank = 0; row < column->length; row++) {
        const uint64_t rank = rows[row].rank + rows[row + 1].moves.missing_letter;
        if (rank >= rows[row + 1].rank)
            break;
        rows[row + 1].rank = rank;
    }
    column->top = 0;
    column->bottom = size_max(column->bottom, row);
}

/* Moves the column on by one letter, or by a pad, which matches wherever a substitution is not
 * forbidden. Rows up to one past the last live row take all three moves. Those further down can be
 * reached only from above. */
static inline __attribute__((always_inline)) void advance(struct column *column, uint8_t letter,
                                                          bool pad)
{
    struct row *const rows = column->rows;
    const uint64_t beyond = column->beyond;
    uint64_t diagonal = rows[0].rank;
    uint64_t above = rows[0].rank = rank_min(diagonal + rows[0].moves.extra_letter, beyond);
    struct row *cell = &rows[size_max(column->top, 1)];
    for (const struct row *sure = &rows[size_min(column->bottom + 1, column->length)]; cell <= sure;
         cell++) {
        const bool match = pad ? cell->moves.substitution != beyond : cell->matches[letter];
        const uint64_t move = cell->moves.substitution & ((uint64_t)match - 1);
        const uint64_t best = rank_min(rank_min(diagonal + (move | cell->moves.match), beyond),
                                       cell->rank + cell->moves.extra_letter);
        diagonal = cell->rank;
        cell->rank = above = rank_min(best, above + cell->moves.missing_letter);
    }
    for (column->bottom = size_min(column->bottom + 1, column->length);
         column->bottom < column->length && above + cell->moves.missing_letter < beyond;
         cell++, column->bottom++)
        cell->rank = above += cell->moves.missing_letter;
    while (column->bottom > column->top && rows[column->bottom].rank == beyond)
        column->bottom--;
    while (column->top <= column->bottom && rows[column->top].rank == beyond)
        column->top++;
}

static inline void take_position(struct column *column, const struct padded_letters *padded,
                                 size_t position)
{
    uint8_t letter = 0;
    if (padded_is_pad(padded, position, &letter))
        advance(column, 0, true);
    else if (letter != '\n')
        advance(column, letter, false);
    else
        while (column->top <= column->bottom)
            column->rows[column->top++].rank = column->beyond;
}

static struct bounds mirrored(struct bounds bounds, size_t size)
{
    return (struct bounds){size - bounds.last, size - bounds.first};
}

/* Stores the rank of the best stretch for each end or, if `backward`, for each start. It stops when
 * no row is left and no more stretches may begin. */
static void run_pass(const struct alignment *alignment, bool backward, struct row *rows,
                     uint64_t *ranks)
{
    const struct padded_letters padded = *alignment->padded;
    const size_t size = padded_length(&padded);
    const struct bounds begins = backward ? mirrored(alignment->ends, size) : alignment->starts;
    const struct bounds finishes = backward ? mirrored(alignment->starts, size) : alignment->ends;
    struct column column = lay_out_column(alignment, backward, rows);
    for (size_t index = 0; index <= finishes.last - finishes.first; index++)
        ranks[index] = NO_HIT;
    for (size_t at = begins.first;
         at <= finishes.last && (at <= begins.last || column.top <= column.bottom); at++) {
        if (at <= begins.last)
            admit_stretch(&column);
        if (at >= finishes.first && rows[column.length].rank < column.beyond)
            ranks[backward ? finishes.last - at : at - finishes.first] = rows[column.length].rank;
        if (at < finishes.last)
            take_position(&column, &padded, backward ? size - 1 - at : at);
    }
}

/* Returns the rank of the hit at each end, or NO_HIT, in `room`. Without gaps, each start has just
 * one end, and the backward pass is skipped. */
static const uint64_t *rank_hits(const struct alignment *alignment, struct buffer *room)
{
    const struct bounds starts = alignment->starts;
    const struct bounds ends = alignment->ends;
    const size_t row_count = (size_t)alignment->needle->length + 1;
    const size_t end_count = ends.last - ends.first + 1;
    struct row *const rows = (void *)buffer_reserve(
        room,
        row_count * sizeof *rows + (end_count + starts.last - starts.first + 1) * sizeof(uint64_t));
    uint64_t *const by_end = (void *)(rows + row_count);
    uint64_t *const by_start = by_end + end_count;
    const bool gaps = query_most_gaps(alignment->query, alignment->needle) > 0;
    bool ranked_starts = false;
    run_pass(alignment, false, rows, by_end);
    for (size_t end = ends.first; end <= ends.last; end++) {
        const uint64_t rank = by_end[end - ends.first];
        const size_t start = end - rank_length(rank);
        const bool wanted =
            rank != NO_HIT && start >= alignment->padded->from && start < alignment->padded->to;
        if (wanted && gaps && !ranked_starts) {
            run_pass(alignment, true, rows, by_start);
            ranked_starts = true;
        }
        if (!wanted || (gaps && by_start[start - starts.first] != rank))
            by_end[end - ends.first] = NO_HIT;
    }
    return by_end;
}

static void add_hits(const struct alignment *alignment, struct buffer *room, struct hit_list *hits)
{
    const uint64_t *rank = rank_hits(alignment, room);
    for (size_t end = alignment->ends.first; end <= alignment->ends.last; end++, rank++) {
        if (*rank != NO_HIT)
            hit_list_add(hits, padded_hit(alignment->padded, end - rank_length(*rank), end,
                                          alignment->needle->id, rank_cost(*rank)));
    }
}

/* Sets the bounds from the wanted starts and the anchors. Returns false if they leave no stretch.
 */
static bool bound_by_starts(struct alignment *alignment)
{
    const struct needle *const needle = alignment->needle;
    const struct padded_letters *const padded = alignment->padded;
    const size_t gaps = query_most_gaps(alignment->query, needle);
    const size_t size = padded_length(padded);
    /* Stretches with the same end start at most twice the gaps apart. */
    const struct bounds starts = alignment->starts = (struct bounds){
        size_sub_or_zero(padded->from, 2 * gaps),
        size_min(padded->to - 1 + 2 * gaps, needle->at_head ? padded->pads_before : size)};
    alignment->ends = (struct bounds){size_max(starts.first + needle->length - gaps,
                                               needle->at_tail ? size - padded->pads_after : 0),
                                      size_min(starts.last + needle->length + gaps, size)};
    return starts.first <= starts.last && alignment->ends.first <= alignment->ends.last;
}

void fitting_find(const struct query *query, const struct needle *needle,
                  const struct padded_letters *padded, struct buffer *room, struct hit_list *hits)
{
    struct alignment alignment = {.query = query, .needle = needle, .padded = padded};
    if (bound_by_starts(&alignment))
        add_hits(&alignment, room, hits);
}

/* Repeats the search on just the hit's letters, and takes the pads of the best hit that covers them
 * all. If there are pads at only one end, the needle is anchored at both, so that a
 * stretch which covers fewer of the letters cannot outrank the hit. With pads at both ends, the
 * letters are the whole record, so the rivals are those of the original search and no anchor is
 * added. */
void fitting_trim_pads(const struct query *query, const struct needle *needle,
                       struct padded_letters *padded, struct buffer *room)
{
    struct needle anchored = *needle;
    anchored.at_head |= padded->pads_before == 0 || padded->pads_after == 0;
    anchored.at_tail |= padded->pads_before == 0 || padded->pads_after == 0;
    padded->from = 0;
    padded->to = padded->pads_before + 1;
    const size_t letters_end = padded_length(padded) - padded->pads_after;
    struct alignment alignment = {.query = query, .needle = &anchored, .padded = padded};
    const uint64_t *const ranks = bound_by_starts(&alignment) ? rank_hits(&alignment, room) : NULL;
    const struct bounds ends = alignment.ends;
    uint64_t best = NO_HIT;
    for (size_t end = size_max(ends.first, letters_end); ranks != NULL && end <= ends.last; end++) {
        if (ranks[end - ends.first] < best) {
            best = ranks[end - ends.first];
            padded->pads_after = end - letters_end;
            padded->pads_before = rank_length(best) - padded->pads_after - padded->letters.length;
        }
    }
    if (best == NO_HIT)
        padded->pads_before = padded->pads_after = 0;
}

struct fitting_state {
    struct engine_state base;
    struct myers_classes classes;
};

struct fitting_scratch {
    struct myers myers;
    struct buffer room;
};

static void decide_ends(struct alignment *alignment, size_t gaps, struct buffer *room,
                        struct hit_list *hits)
{
    const size_t length = alignment->needle->length;
    alignment->starts = (struct bounds){size_sub_or_zero(alignment->ends.first, length + gaps),
                                        size_sub_or_zero(alignment->ends.last + gaps, length)};
    add_hits(alignment, room, hits);
}

static void fitting_scan_needle(const struct engine_state *base, void *scratch_memory, size_t index,
                                const struct scan *scan, struct hit_list *hits)
{
    const struct fitting_state *state = (const struct fitting_state *)base;
    struct fitting_scratch *scratch = scratch_memory;
    const struct query *query = base->query;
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
    const struct padded_letters text = {
        .letters = {scan->text, scan->length}, .from = scan->from, .to = scan->to};
    struct alignment alignment = {.query = query, .needle = needle, .padded = &text};
    struct bounds *const ends = &alignment.ends;
    myers_begin(&scratch->myers, &state->classes, needle, query_most_errors(query, needle),
                scan->to + gaps);
    for (size_t end = scan->from; myers_next_end(&scratch->myers, scan->text, &end, limit);) {
        /* Stretches with the same start end at most twice the gaps apart, so ends that close must
         * share a pass. A wider gap closes the batch so far. */
        if (ends->last != 0 && end - ends->last > 2 * gaps + 1) {
            decide_ends(&alignment, gaps, &scratch->room, hits);
            ends->last = 0;
        }
        *ends = (struct bounds){ends->last == 0 ? end : ends->first, end};
    }
    if (ends->last != 0)
        decide_ends(&alignment, gaps, &scratch->room, hits);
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
    buffer_free(&scratch->room);
}

const struct engine engine_fitting = {
    .name = "fitting",
    .refusal = engine_refuse_regex,
    .state_size = sizeof(struct fitting_state),
    .compile = fitting_compile,
    .scratch_size = sizeof(struct fitting_scratch),
    .release_scratch = fitting_release_scratch,
    .scan_needle = fitting_scan_needle,
};

/* Traceback is global alignment, within the band of diagonals that the hit's cost can pay for. */

enum {
    SMALL_WIDTH = 31, /* a band up to this wide needs no allocation */
};

/* The band is stored row by row. Cell (row, column) is at index `column + left - row` of its
 * row. */
struct band {
    size_t left;
    size_t width;
    uint8_t *ops; /* the last op of the best way to each cell */
    size_t first; /* the rows are the needle's letters [first, first + length) */
    size_t length;
};

/* Tries the alignment without gaps, and returns whether it has the hit's cost. If so it is the
 * best, since ranks prefer fewer gaps at equal cost. */
static bool trace_without_gaps(const struct query *query, const struct needle *needle,
                               struct span letters, uint32_t errors, struct buffer *ops)
{
    if (letters.length != needle->length)
        return false;
    uint8_t *const columns = buffer_reserve(ops, letters.length);
    uint64_t cost = 0;
    memset(columns, '=', letters.length);
    /* Equal bytes always match, so only differing ones are looked up. The needle and the text are
     * both padded, so whole words can be loaded. */
    for (size_t first = 0; first < letters.length; first += sizeof(uint64_t)) {
        const uint64_t differing =
            word_load(needle->letters + first) ^ word_load(letters.bytes + first);
        for (uint64_t left = ~word_between(differing, 0, 0) & WORD_OF(0x80); left != 0;
             left &= left - 1) {
            const size_t at = first + (size_t)__builtin_ctzll(left) / 8;
            if (at >= letters.length ||
                query->rule->matches[needle->letters[at]][letters.bytes[at]])
                continue;
            if (needle_protects(needle, at))
                return false;
            cost += query->options.substitution_cost;
            columns[at] = 'X';
        }
    }
    ops->length = cost == errors ? letters.length : 0;
    return cost == errors;
}

/* The same for one gap, which goes as far left as it can. The letters after it lie on the last
 * diagonal, and each step to the right moves one of them to the first. */
static bool trace_with_one_gap(const struct query *query, const struct needle *needle,
                               struct span letters, uint32_t errors, struct buffer *ops)
{
    const size_t missing = letters.length + 1 == needle->length;
    const size_t extra = letters.length == (size_t)needle->length + 1;
    if (missing + extra == 0 || needle->exact_head + needle->exact_tail > 0)
        return false;
    const size_t pairs = needle->length - missing;
    const uint64_t substitution = query->options.substitution_cost;
    const uint8_t *const wanted = needle->letters;
    const bool(*const matches)[256] = query->rule->matches;
    uint8_t *const columns = buffer_reserve(ops, pairs + 1);
    size_t differing = 0;
    for (size_t at = 0; at < pairs; at++) {
        const bool match = matches[wanted[at + missing]][letters.bytes[at + extra]];
        columns[at + 1] = match ? '=' : 'X';
        differing += !match;
    }
    size_t gap = 0;
    for (; query->options.gap_cost + differing * substitution != errors; gap++) {
        if (gap == pairs)
            return false;
        const bool match = matches[wanted[gap]][letters.bytes[gap]];
        columns[gap] = match ? '=' : 'X';
        differing = differing + !match - (columns[gap + 1] == 'X');
    }
    columns[gap] = missing ? 'I' : 'D';
    ops->length = pairs + 1;
    return true;
}

/* On a tie the diagonal wins. Traceback goes from right to left, so this puts gaps as far left as
 * they can go. */
static void fill_row(const struct band *band, size_t row, const bool *matches,
                     struct rank_moves moves, struct span letters, uint64_t *ranks)
{
    uint8_t *const chosen = band->ops + row * band->width;
    const size_t end = size_min(band->width, letters.length + band->left + 1 - row);
    uint64_t left = moves.beyond;
    for (size_t place = size_sub_or_zero(band->left, row); place < end; place++) {
        const size_t column = place + row - band->left;
        const bool match = column > 0 && matches[letters.bytes[column - 1]];
        const uint64_t diagonal = ranks[place] + (match ? moves.match : moves.substitution);
        const uint64_t down = ranks[place + 1] + moves.missing_letter;
        const uint64_t best = rank_min(diagonal, rank_min(down, left + moves.extra_letter));
        if (best == diagonal)
            chosen[place] = match ? '=' : 'X';
        else
            chosen[place] = best == down ? 'I' : 'D';
        left = ranks[place] = rank_min(best, moves.beyond);
    }
}

static void fill_band(const struct band *band, const struct query *query,
                      const struct needle *needle, struct span letters, uint32_t errors)
{
    const struct rank_moves moves = rank_moves_for(query, errors);
    uint64_t small[SMALL_WIDTH + 1];
    uint64_t *const ranks =
        band->width <= SMALL_WIDTH ? small : memory_allocate(band->width + 1, sizeof *ranks);
    for (size_t place = 0; place <= band->width; place++)
        ranks[place] = moves.beyond;
    const uint64_t leading =
        band->first > 0 ? moves.extra_letter : rank_leading_move(moves, needle);
    ranks[band->left] = 0;
    for (size_t place = band->left + 1; place < band->width; place++) {
        ranks[place] = rank_min(ranks[place - 1] + leading, moves.beyond);
        band->ops[place] = 'D';
    }
    for (size_t at = band->first; at < band->first + band->length; at++)
        fill_row(band, at - band->first + 1, needle_matches(query, needle, at),
                 rank_moves_at(moves, needle, at), letters, ranks);
    if (ranks != small)
        memory_free(ranks);
}

static void walk_back(const struct band *band, size_t row, size_t column, struct buffer *ops)
{
    const size_t most = row + column;
    uint8_t *const columns = buffer_reserve(ops, most);
    size_t first = most;
    while (row > 0 || column > 0) {
        const uint8_t op = band->ops[row * band->width + column + band->left - row];
        columns[--first] = op;
        row -= op != 'D';
        column -= op != 'I';
    }
    ops->length = most - first;
    memmove(columns, columns + first, ops->length);
}

/* The caller sets only the band's `first` and `length`. The band covers the difference in length,
 * and on each side half of the remaining gaps, since a detour must also come back. */
static void trace_in_band(struct band band, const struct query *query, const struct needle *needle,
                          struct span letters, uint32_t errors, struct buffer *ops)
{
    const size_t missing = size_sub_or_zero(band.length, letters.length);
    const size_t extra = size_sub_or_zero(letters.length, band.length);
    const size_t gaps = query->options.gaps ? errors / query->options.gap_cost : 0;
    const size_t detour = size_sub_or_zero(gaps, missing + extra) / 2;
    const size_t most_ops = band.length + letters.length;
    band.left = missing + detour;
    band.width = missing + extra + 2 * detour + 1;
    band.ops = buffer_reserve(ops, most_ops + (band.length + 1) * band.width) + most_ops;
    fill_band(&band, query, needle, letters, errors);
    walk_back(&band, band.length, letters.length, ops);
}

void alignment_trace(const struct query *query, const struct needle *needle, struct span letters,
                     uint32_t errors, struct buffer *ops)
{
    ops->length = 0;
    if (needle->kind == PATTERN_MOTIF ||
        !(trace_without_gaps(query, needle, letters, errors, ops) ||
          trace_with_one_gap(query, needle, letters, errors, ops)))
        trace_in_band((struct band){.length = needle->length}, query, needle, letters, errors, ops);
}

void alignment_trace_padded(const struct query *query, const struct needle *needle,
                            const struct padded_letters *padded, uint32_t errors,
                            struct buffer *ops)
{
    const size_t pads = padded->pads_before + padded->pads_after;
    ops->length = 0;
    trace_in_band((struct band){.first = padded->pads_before, .length = needle->length - pads},
                  query, needle, padded->letters, errors, ops);
    buffer_reserve(ops, pads);
    memmove(ops->bytes + padded->pads_before, ops->bytes, ops->length);
    memset(ops->bytes, 'S', padded->pads_before);
    memset(ops->bytes + padded->pads_before + ops->length, 'S', padded->pads_after);
    ops->length += pads;
}
