/* Global alignment within the band of diagonals that the hit's cost can pay for. */
#include "engine/approximate/alignment.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/approximate/rank.h"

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
    if (needle->kind == PATTERN_MOTIF || !trace_without_gaps(query, needle, letters, errors, ops))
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
