/* Alignment with anchors and pads, for a few starts at a time.
 *
 * As in fitting.c, a forward pass gives the best stretch for each end, and that stretch is a hit if
 * a backward pass finds it to be the best for its start too. The difference is that a pass here
 * lets stretches begin only within given bounds. That enforces the anchors, since a stretch that
 * breaks one is never ranked and so cannot outrank one that keeps it. With -e 1, in the record
 * TACG:
 *
 *     needle   allowed starts   best stretch for end 4
 *     ACG      any              ACG, at cost 0
 *     ^ACG     only 0           TACG, at cost 1
 *
 * Searching for ACG and then testing the anchor would lose the second hit.
 *
 * The bounds also confine a pass to a narrow band of the matrix. Every row outside [top, bottom]
 * holds `beyond`, and the pass stops when no row is left and no more stretches may begin. The
 * bounds reach 2 * gaps outside the wanted starts, so that every rival for an end is seen. Without
 * gaps, each start has just one end, and the backward pass is skipped. */
#include "engine/approximate/edge_alignment.h"

#include "engine/approximate/rank.h"

#define NO_HIT UINT64_MAX

/* Positions from `first` to `last`, both included. */
struct bounds {
    size_t first;
    size_t last;
};

struct pass {
    const struct query *query;
    struct needle needle; /* in a backward pass, its ends are swapped */
    const struct padded_letters *padded;
    bool backward;
    struct rank_moves moves;
    uint64_t *column; /* rows outside [top, bottom] are beyond the allowance */
    size_t top;
    size_t bottom;
};

/* Lets a stretch begin at this column. */
static void admit_stretch(struct pass *pass)
{
    uint64_t *const column = pass->column;
    size_t row = 0;
    for (column[0] = 0; row < pass->needle.length; row++) {
        const uint64_t rank =
            column[row] + rank_moves_at(pass->moves, &pass->needle, row).missing_letter;
        if (rank >= column[row + 1])
            break;
        column[row + 1] = rank;
    }
    pass->top = 0;
    pass->bottom = size_max(pass->bottom, row);
}

static void advance(struct pass *pass, size_t position)
{
    const struct needle *const needle = &pass->needle;
    const uint64_t beyond = pass->moves.beyond;
    uint64_t *const column = pass->column;
    uint8_t letter = 0;
    const bool pad = padded_is_pad(pass->padded, position, &letter);
    const uint64_t least = letter == '\n' ? beyond : 0;
    uint64_t diagonal = column[0];
    uint64_t above = column[0] =
        rank_min((column[0] + rank_leading_move(pass->moves, needle)) | least, beyond);
    size_t row = size_max(pass->top, 1);
    for (; row <= needle->length && (row <= pass->bottom + 1 || above < beyond); row++) {
        const struct rank_moves moves = rank_moves_at(pass->moves, needle, row - 1);
        const size_t at = pass->backward ? needle->length - row : row - 1;
        const bool match = pad ? !needle_protects(needle, row - 1)
                               : needle_matches(pass->query, needle, at)[letter];
        const uint64_t best =
            rank_min(diagonal + (match ? moves.match : moves.substitution),
                     rank_min(column[row] + moves.extra_letter, above + moves.missing_letter));
        diagonal = column[row];
        above = column[row] = rank_min(best | least, beyond);
    }
    for (pass->bottom = row - 1; pass->bottom > pass->top && column[pass->bottom] == beyond;)
        pass->bottom--;
    while (pass->top <= pass->bottom && column[pass->top] == beyond)
        pass->top++;
}

static struct bounds mirrored(struct bounds bounds, size_t size)
{
    return (struct bounds){size - bounds.last, size - bounds.first};
}

/* For each position in `finishes`, stores the rank of the best stretch that begins within `begins`
 * and finishes there. In a backward pass, a stretch begins at its end and finishes at its start. */
static void run_pass(struct pass pass, struct bounds begins, struct bounds finishes,
                     uint64_t *ranks)
{
    const size_t size = padded_length(pass.padded);
    const size_t length = pass.needle.length;
    if (pass.backward) {
        pass.needle = needle_with_ends_swapped(&pass.needle);
        begins = mirrored(begins, size);
        finishes = mirrored(finishes, size);
    }
    for (size_t row = 0; row <= length; row++)
        pass.column[row] = pass.moves.beyond;
    for (size_t index = 0; index <= finishes.last - finishes.first; index++)
        ranks[index] = pass.moves.beyond;
    for (size_t at = begins.first;
         at <= finishes.last && (at <= begins.last || pass.top <= pass.bottom); at++) {
        if (at <= begins.last)
            admit_stretch(&pass);
        if (at >= finishes.first)
            ranks[pass.backward ? finishes.last - at : at - finishes.first] = pass.column[length];
        if (at < finishes.last)
            advance(&pass, pass.backward ? size - 1 - at : at);
    }
}

/* Reserves the pass's column in `room`, followed by space for `ranks` more numbers. */
static struct pass make_pass(const struct query *query, const struct needle *needle,
                             const struct padded_letters *padded, size_t ranks, struct buffer *room)
{
    return (struct pass){
        .query = query,
        .needle = *needle,
        .padded = padded,
        .moves = rank_moves_for(query, needle->allowance),
        .column = (void *)buffer_reserve(room, (needle->length + 1 + ranks) * sizeof(uint64_t))};
}

/* Returns a range of ends, which may be empty. `*ranks` then points into `room`, at the rank of the
 * hit for each of those ends, or NO_HIT. */
static struct bounds rank_hits(const struct query *query, const struct needle *needle,
                               const struct padded_letters *padded, struct buffer *room,
                               const uint64_t **ranks)
{
    const size_t gaps = query_most_gaps(query, needle);
    const size_t size = padded_length(padded);
    /* Stretches with the same end start at most twice the gaps apart. */
    const struct bounds starts = {
        size_sub_or_zero(padded->from, 2 * gaps),
        size_min(padded->to - 1 + 2 * gaps, needle->at_head ? padded->pads_before : size)};
    const struct bounds ends = {size_max(starts.first + needle->length - gaps,
                                         needle->at_tail ? size - padded->pads_after : 0),
                                size_min(starts.last + needle->length + gaps, size)};
    if (starts.first > starts.last || ends.first > ends.last)
        return (struct bounds){1, 0};
    const size_t end_count = ends.last - ends.first + 1;
    struct pass pass =
        make_pass(query, needle, padded, end_count + starts.last - starts.first + 1, room);
    uint64_t *const by_end = pass.column + needle->length + 1;
    uint64_t *const by_start = by_end + end_count;
    run_pass(pass, starts, ends, by_end);
    for (size_t end = ends.first; end <= ends.last; end++) {
        const uint64_t rank = by_end[end - ends.first];
        const size_t start = end - rank_length(rank);
        const bool wanted = rank < pass.moves.beyond && start >= padded->from && start < padded->to;
        if (wanted && gaps > 0 && !pass.backward) {
            pass.backward = true;
            run_pass(pass, ends, starts, by_start);
        }
        if (!wanted || (gaps > 0 && by_start[start - starts.first] != rank))
            by_end[end - ends.first] = NO_HIT;
    }
    *ranks = by_end;
    return ends;
}

void edge_alignment_find(const struct query *query, const struct needle *needle,
                         const struct padded_letters *padded, struct buffer *room,
                         struct hit_list *hits)
{
    const uint64_t *ranks = NULL;
    const struct bounds ends = rank_hits(query, needle, padded, room, &ranks);
    for (size_t end = ends.first; end <= ends.last; end++) {
        const uint64_t rank = ranks[end - ends.first];
        if (rank != NO_HIT)
            hit_list_add(hits, padded_hit(padded, end - rank_length(rank), end, needle->id,
                                          rank_cost(rank)));
    }
}

/* Repeats the search on just the hit's letters, and takes the pads of the best hit that covers them
 * all. If there are pads at only one end, the needle is anchored at both, so that a
 * stretch which covers fewer of the letters cannot outrank the hit. With pads at both ends, the
 * letters are the whole record, so the rivals are those of the original search and no anchor is
 * added. */
void edge_alignment_fit_pads(const struct query *query, const struct needle *needle,
                             struct padded_letters *padded, struct buffer *room)
{
    struct needle anchored = *needle;
    anchored.at_head |= padded->pads_before == 0 || padded->pads_after == 0;
    anchored.at_tail |= padded->pads_before == 0 || padded->pads_after == 0;
    padded->from = 0;
    padded->to = padded->pads_before + 1;
    const size_t letters_end = padded_length(padded) - padded->pads_after;
    const uint64_t *ranks = NULL;
    const struct bounds ends = rank_hits(query, &anchored, padded, room, &ranks);
    uint64_t best = NO_HIT;
    for (size_t end = size_max(ends.first, letters_end); end <= ends.last; end++) {
        if (ranks[end - ends.first] < best) {
            best = ranks[end - ends.first];
            padded->pads_after = end - letters_end;
            padded->pads_before = rank_length(best) - padded->pads_after - padded->letters.length;
        }
    }
    if (best == NO_HIT)
        padded->pads_before = padded->pads_after = 0;
}
