/* Fills the alignment matrix one column at a time, keeping only the current column. A cell holds
 * the best rank (rank.h) with which the needle's letters so far align to a stretch that ends at
 * that column. Row 0 is always 0, so a stretch may start anywhere.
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
#include "engine/approximate/fitting_pass.h"

#include "base/sizes.h"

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
    struct needle shape = *pass->needle;
    if (pass->backward) {
        shape.exact_head = pass->needle->exact_tail;
        shape.exact_tail = pass->needle->exact_head;
    }
    column->rows[0].rank = 0;
    for (size_t at = 0; at < column->length; at++) {
        const uint8_t letter = shape.letters[pass->backward ? column->length - 1 - at : at];
        column->rows[at + 1] = (struct fitting_row){
            pass->query->rule->matches[letter], rank_moves_at(moves, &shape, at), column->beyond};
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

void fitting_pass_run(const struct fitting_pass *pass, struct fitting_row *rows, uint64_t *ranks)
{
    const size_t length = pass->needle->length;
    const size_t gaps = query_most_gaps(pass->query, pass->needle);
    const size_t wanted = pass->last - pass->first + 1;
    const size_t lead =
        size_min(length + gaps, pass->backward ? pass->scan->length - pass->last : pass->first);
    struct column column = {rows, length, 0,
                            rank_moves_for(pass->query, pass->needle->allowance).beyond};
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
