/* Finds matches on both strands with one suffix array, and puts them in order.
 *
 * The text that is sorted is the first sequence and then all that it is compared with: the second
 * sequence, a reverse complement, or both. A match on the minus strand is then an ordinary maximal
 * pair (tree_walk.c) whose partner lies in the reverse complement.
 *
 * For example, for the one sequence AACAGTT, with $ as the stop:
 *
 *     place   0 1 2 3 4 5 6 7   8 9 10 11 12 13 14 15   16
 *     text    A A C A G T T $   $ A A  C  T  G  T  T    $
 *             given             reverse complement
 *
 * AAC occurs at 0 and at 9. The second maps back to given_count - (9 - reverse_from) - length,
 * which is 8 - 1 - 3 = 4, so AAC at 0 matches GTT at 4 on the minus strand. The same match is also
 * found from GTT, at 4 and 13; deliver() drops that copy.
 *
 * Pairs can far outnumber the symbols, so they are found and sorted for one range of first places
 * at a time, each with a walk of its own. A range is halved if its pairs do not fit, and the next
 * is doubled if they fill less than a third of the room.
 *
 * Invariants:
 *
 * - A match's first place is in the first sequence, on the plus strand.
 * - The ranges that are delivered tile the first sequence in order, so each match comes once.
 * - No more pairs are held than the text has symbols, or than `least_held` if that is more. */
#include "repeats/pair_finder.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "repeats/suffix_array.h"
#include "repeats/tree_walk.h"

struct pair_finder {
    struct repeat_request request;
    struct buffer text;
    struct suffix_array array;
    uint32_t given_count;  /* how many symbols were given */
    uint32_t first_count;  /* how many of them are the first sequence */
    uint32_t reverse_from; /* where the reverse complement starts in the text */
};

/* Matches grouped by first place, as keys (see key_of_match). The keys of place `from + i` end just
 * before keys[ends[i]]. */
struct buckets {
    uint32_t from;
    uint32_t width;
    uint32_t *ends;
    uint64_t *keys;
    size_t fullest; /* the most matches of one place */
};

void pair_finder_encode(struct buffer *symbols, struct span letters)
{
    static const uint8_t symbol_of_set[BASE_ANY + 1] = {
        [BASE_A] = SYMBOL_A, [BASE_C] = SYMBOL_C, [BASE_G] = SYMBOL_G, [BASE_T] = SYMBOL_T};
    uint8_t *const target = buffer_reserve(symbols, letters.length);
    for (size_t at = 0; at < letters.length; at++)
        target[at] = symbol_of_set[alphabet_base_sets[letters.bytes[at]]];
    symbols->length += letters.length;
}

/* Where the sequence that the first is compared with starts: the second, or else the first
 * itself. */
static size_t compared_from(const struct repeat_request *request, size_t count)
{
    return request->between ? size_min(request->second_from, count) : 0;
}

/* How many of the given symbols go into the text as they are. That is all of them, unless the
 * second sequence is compared on its minus strand only. */
static size_t forward_count(const struct repeat_request *request, size_t count)
{
    const bool dropped = request->between && request->strands == STRANDS_MINUS;
    return dropped ? compared_from(request, count) : count;
}

static size_t reverse_count(const struct repeat_request *request, size_t count)
{
    return request->strands == STRANDS_PLUS ? 0 : count - compared_from(request, count);
}

size_t pair_finder_sorted_count(const struct repeat_request *request, size_t count)
{
    return forward_count(request, count) + reverse_count(request, count) + 1;
}

static struct buffer lay_out(const struct repeat_request *request, struct span given)
{
    struct buffer text = {0};
    buffer_reserve(&text, pair_finder_sorted_count(request, given.length));
    buffer_append(&text, given.bytes, forward_count(request, given.length));
    const size_t reversed = reverse_count(request, given.length);
    for (size_t back = 1; back <= reversed; back++) {
        const uint8_t symbol = given.bytes[given.length - back];
        buffer_append_byte(&text, symbol == SYMBOL_STOP ? symbol : SYMBOL_COUNT - symbol);
    }
    buffer_append_byte(&text, SYMBOL_STOP);
    return text;
}

struct pair_finder *pair_finder_create(const struct repeat_request *request, struct buffer *symbols)
{
    struct pair_finder *const finder = memory_allocate(1, sizeof *finder);
    *finder = (struct pair_finder){
        .request = *request,
        .text = lay_out(request, buffer_span(symbols)),
        .given_count = (uint32_t)symbols->length,
        .first_count = (uint32_t)(request->between ? request->second_from : symbols->length),
        .reverse_from = (uint32_t)forward_count(request, symbols->length),
    };
    buffer_free(symbols);
    finder->array = suffix_array_build(buffer_span(&finder->text));
    return finder;
}

void pair_finder_free(struct pair_finder *finder)
{
    suffix_array_free(&finder->array);
    buffer_free(&finder->text);
    memory_free(finder);
}

/* Whether both places of a match may lie in the first sequence. */
static bool pairs_with_itself(const struct pair_finder *finder)
{
    return !finder->request.between && finder->request.strands != STRANDS_MINUS;
}

/* The length of the longest match. Some longest match is between suffixes that are neighbours in
 * the array, so one pass finds it. When one sequence is compared with itself, a pair that lies
 * wholly in the reverse complement counts too, as it mirrors a pair in the sequence. */
static uint32_t longest_length(const struct pair_finder *finder)
{
    const struct suffix_array *const array = &finder->array;
    uint32_t longest = 0;
    for (size_t rank = 0; rank + 1 < array->text.length; rank++) {
        const uint32_t shared = suffix_array_shared_with_next(array, rank);
        const bool across = (suffix_array_start(array, rank) < finder->first_count) !=
                            (suffix_array_start(array, rank + 1) < finder->first_count);
        if (shared > longest && (across || pairs_with_itself(finder)))
            longest = shared;
    }
    return longest;
}

static struct match match_of_pair(const struct pair_finder *finder, struct tree_pair pair)
{
    struct match match = {.first = pair.own, .second = pair.partner, .length = pair.length};
    if (pair.partner >= finder->reverse_from) {
        match.minus = true;
        match.second = finder->given_count - (pair.partner - finder->reverse_from) - pair.length;
    }
    return match;
}

/* A number that orders the matches of one first place. */
static uint64_t key_of_match(struct match match)
{
    return (uint64_t)match.length << 32 | match.second << 1 | (match.minus ? 1U : 0U);
}

static struct match match_of_key(uint32_t first, uint64_t key)
{
    return (struct match){.first = first,
                          .second = (uint32_t)key >> 1,
                          .length = (uint32_t)(key >> 32),
                          .minus = key % 2 == 1};
}

/* Groups the pairs by first place, with a counting sort. */
static struct buckets sort_into_buckets(const struct pair_finder *finder,
                                        const struct tree_scope *scope,
                                        const struct tree_pairs *pairs)
{
    struct buckets buckets = {.from = scope->own_from, .width = scope->own_to - scope->own_from};
    buckets.ends = memory_zeroed((size_t)buckets.width + 1, sizeof *buckets.ends);
    buckets.keys = memory_allocate(pairs->count, sizeof *buckets.keys);
    for (size_t index = 0; index < pairs->count; index++)
        buckets.ends[pairs->items[index].own - buckets.from + 1]++;
    for (size_t place = 1; place <= buckets.width; place++) {
        buckets.fullest = size_max(buckets.fullest, buckets.ends[place]);
        buckets.ends[place] += buckets.ends[place - 1];
    }
    for (size_t index = 0; index < pairs->count; index++) {
        const struct match match = match_of_pair(finder, pairs->items[index]);
        buckets.keys[buckets.ends[match.first - buckets.from]++] = key_of_match(match);
    }
    return buckets;
}

static bool deliver(const struct buckets *buckets, match_receiver *receive, void *context)
{
    uint64_t *const spare = memory_allocate(buckets->fullest, sizeof *spare);
    bool wanted = true;
    for (uint32_t place = 0, index = 0; wanted && place < buckets->width; place++) {
        sort_numbers(buckets->keys + index, spare, buckets->ends[place] - index);
        for (; wanted && index < buckets->ends[place]; index++) {
            const struct match match = match_of_key(buckets->from + place, buckets->keys[index]);
            /* An inverted repeat is found once from each of its two places; keep only one. */
            if (match.first <= match.second)
                wanted = receive(context, &match);
        }
    }
    memory_free(spare);
    return wanted;
}

/* Halving always ends: a place has fewer partners than the text has symbols, so the pairs of a
 * range of one place always fit. */
static bool deliver_by_range(const struct pair_finder *finder, uint32_t shortest,
                             match_receiver *receive, void *context)
{
    struct tree_scope scope = {
        .shortest = shortest,
        .most_pairs = size_max(finder->text.length, finder->request.least_held),
    };
    struct tree_pairs pairs = {0};
    bool wanted = true;
    for (uint32_t width = finder->first_count; wanted && scope.own_from < finder->first_count;) {
        width = (uint32_t)size_min(width, finder->first_count - scope.own_from);
        scope.own_to = scope.own_from + width;
        scope.partners_from = pairs_with_itself(finder) ? scope.own_from : finder->first_count;
        if (!tree_walk(&finder->array, &scope, &pairs)) {
            width /= 2;
            continue;
        }
        const struct buckets buckets = sort_into_buckets(finder, &scope, &pairs);
        wanted = deliver(&buckets, receive, context);
        memory_free(buckets.ends);
        memory_free(buckets.keys);
        scope.own_from = scope.own_to;
        if (pairs.count < scope.most_pairs / 3)
            width *= 2;
    }
    memory_free(pairs.items);
    return wanted;
}

bool pair_finder_run(const struct pair_finder *finder, match_receiver *receive, void *context)
{
    const uint64_t asked = finder->request.shortest;
    const uint64_t shortest = asked > 0 ? asked : longest_length(finder);
    return shortest == 0 || shortest > finder->first_count ||
           deliver_by_range(finder, (uint32_t)shortest, receive, context);
}
