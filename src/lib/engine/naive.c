/* The definition of a hit, by brute force: rank every stretch, and keep those that no stretch with
 * the same start or the same end outranks. Without gaps this is every window within the allowance.
 */
#include "base/memory.h"
#include "base/sizes.h"
#include "engine/approximate/rank.h"
#include "engine/engine.h"

/* The best rank of any stretch, for each start and each end from `first` on. */
struct rivals {
    size_t first;
    uint64_t *by_start;
    uint64_t *by_end;
};

/* Returns the least rank in the new column. */
static uint64_t next_column(const struct query *query, const struct needle *needle,
                            struct rank_moves any, uint8_t letter, uint64_t *column)
{
    uint64_t diagonal = column[0];
    column[0] = rank_min(column[0] + rank_leading_move(any, needle), any.beyond);
    uint64_t least = column[0];
    for (size_t at = 0; at < needle->length; at++) {
        const struct rank_moves moves = rank_moves_at(any, needle, at);
        const bool match = needle_matches(query, needle, at)[letter];
        uint64_t best = diagonal + (match ? moves.match : moves.substitution);
        best = rank_min(best, column[at + 1] + moves.extra_letter);
        best = rank_min(best, column[at] + moves.missing_letter);
        diagonal = column[at + 1];
        column[at + 1] = rank_min(best, any.beyond);
        least = rank_min(least, best);
    }
    return least;
}

static void rank_stretches(const struct query *query, const struct needle *needle,
                           const struct scan *scan, size_t start, uint64_t *column,
                           const struct rivals *rivals)
{
    const struct rank_moves any = rank_moves_for(query, needle->allowance);
    const size_t longest = needle->length + query_most_gaps(query, needle);
    const size_t last_end =
        size_min(scan->length, start + (scan->period ? size_min(longest, scan->period) : longest));
    column[0] = 0;
    for (size_t at = 0; at < needle->length; at++)
        column[at + 1] =
            rank_min(column[at] + rank_moves_at(any, needle, at).missing_letter, any.beyond);
    for (size_t end = start + 1; end <= last_end && scan->text[end - 1] != '\n'; end++) {
        if (next_column(query, needle, any, scan->text[end - 1], column) >= any.beyond)
            return;
        uint64_t *const for_start = &rivals->by_start[start - rivals->first];
        uint64_t *const for_end = &rivals->by_end[end - rivals->first];
        *for_start = rank_min(*for_start, column[needle->length]);
        *for_end = rank_min(*for_end, column[needle->length]);
    }
}

static void find_stretches(const struct query *query, const struct needle *needle,
                           const struct scan *scan, struct hit_list *hits)
{
    const size_t reach = 2 * (size_t)query_most_gaps(query, needle);
    const size_t first = size_sub_or_zero(scan->from, reach);
    const size_t last = size_min(scan->to + reach, scan->length);
    const size_t places = last - first + needle->length + reach + 1;
    const uint64_t beyond = rank_moves_for(query, needle->allowance).beyond;
    uint64_t *const ranks = memory_allocate(2 * places + needle->length + 1, sizeof *ranks);
    const struct rivals rivals = {.first = first, .by_start = ranks, .by_end = ranks + places};
    for (size_t place = 0; place < 2 * places; place++)
        ranks[place] = beyond;
    for (size_t start = first; start < last; start++)
        rank_stretches(query, needle, scan, start, ranks + 2 * places, &rivals);
    for (size_t start = scan->from; start < scan->to; start++) {
        const uint64_t rank = rivals.by_start[start - first];
        const size_t end = start + rank_length(rank);
        if (rank < beyond && rivals.by_end[end - first] == rank)
            hit_list_add(hits, hit_of(start, end, needle->id, rank_cost(rank)));
    }
    memory_free(ranks);
}

static void find_windows(const struct query *query, const struct needle *needle,
                         const struct scan *scan, struct hit_list *hits)
{
    for (size_t start = scan->from; start < scan->to; start++) {
        uint64_t cost = 0;
        size_t at = 0;
        for (; at < needle->length && start + at < scan->length; at++) {
            const uint8_t letter = scan->text[start + at];
            if (query->rule->matches[needle->letters[at]][letter])
                continue;
            cost += query->options.substitution_cost;
            if (letter == '\n' || cost > needle->allowance || needle_protects(needle, at))
                break;
        }
        if (at == needle->length)
            hit_list_add(hits, hit_of(start, start + at, needle->id, (uint32_t)cost));
    }
}

static void naive_scan_needle(const struct engine_state *state, void *scratch, size_t index,
                              const struct scan *scan, struct hit_list *hits)
{
    (void)scratch;
    const struct query *query = state->query;
    const struct needle *needle = &query->needles[index];
    if (query_most_gaps(query, needle) > 0)
        find_stretches(query, needle, scan, hits);
    else
        find_windows(query, needle, scan, hits);
}

const struct engine engine_naive = {
    .name = "naive",
    .refusal = engine_refuse_regex,
    .scan_needle = naive_scan_needle,
};
