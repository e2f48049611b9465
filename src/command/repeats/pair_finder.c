/* Finds matches on both strands with one suffix array, and puts them in order.
 *
 * The text that is sorted is the first sequence and then all that it is compared with: the second
 * sequence, a reverse complement, or both. A match on the minus strand is then an ordinary maximal
 * pair (see tree_walk) whose partner lies in the reverse complement.
 *
 * For example, for the one sequence AACAGTT, with $ as the stop:
 *
 *     offset  0 1 2 3 4 5 6 7   8 9 10 11 12 13 14 15   16
 *     text    A A C A G T T $   $ A A  C  T  G  T  T    $
 *             given             reverse complement
 *
 * AAC occurs at 0 and at 9. The second maps back to given_count - (9 - reverse_from) - length,
 * which is 8 - 1 - 3 = 4, so AAC at 0 matches GTT at 4 on the minus strand. The same match is also
 * found from GTT, at 4 and 13; deliver() drops that copy.
 *
 * Pairs can far outnumber the symbols, so they are found and sorted for one range of first
 * positions at a time, each with a walk of its own. A range is halved if its pairs do not fit, and
 * the next is doubled if they fill less than a third of the room.
 *
 * Invariants:
 *
 * - A match's first position is in the first sequence, on the plus strand.
 * - The ranges that are delivered tile the first sequence in order, so each match comes once.
 * - No more pairs are held than the text has symbols, or than `least_held` if that is more. */
#include "repeats/pair_finder.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "base/sort.h"
#include "base/span.h"
#include "index_build/suffixes.h"

/* The sorted suffixes of a text, and how much each has in common with the one before. */
struct suffix_array {
    struct span text;
    int32_t *starts; /* where each suffix starts, in sorted order (by rank) */
    /* The LCP array: how many bases each suffix shares with the one ranked before it. It is indexed
     * by start and not by rank, because in that order it can be built in place. */
    uint32_t *shared;
};

static inline uint32_t suffix_array_start(const struct suffix_array *array, size_t rank)
{
    return (uint32_t)array->starts[rank];
}

/* How many bases the suffixes of `rank` and `rank + 1` share; 0 for the last rank. Callers go
 * through the ranks in order, which jumps all over the text, so this prefetches for a later
 * rank. */
static inline uint32_t suffix_array_shared_with_next(const struct suffix_array *array, size_t rank)
{
    const size_t ahead = rank + 32;
    if (ahead < array->text.length) {
        __builtin_prefetch(&array->shared[array->starts[ahead]]);
        __builtin_prefetch(&array->text.bytes[array->starts[ahead]]);
    }
    return rank + 1 < array->text.length ? array->shared[array->starts[rank + 1]] : 0;
}

enum {
    FETCH_AHEAD = 16,
};

/* For each suffix, by start, stores the start of the suffix ranked just before it. The suffix of
 * rank 0 is the final stop, which shares nothing with any suffix and so can be its own
 * predecessor. */
static void list_predecessors(const struct suffix_array *array, uint32_t *predecessors)
{
    for (size_t rank = 0; rank < array->text.length; rank++)
        predecessors[array->starts[rank]] = suffix_array_start(array, size_sub_or_zero(rank, 1));
}

/* Replaces each suffix's predecessor with the number of bases that the two share. */
static void measure_shared(struct span text, uint32_t *entries)
{
    uint32_t length = 0;
    for (size_t start = 0; start < text.length; start++) {
        if (start + FETCH_AHEAD < text.length)
            __builtin_prefetch(&text.bytes[entries[start + FETCH_AHEAD]]);
        const uint8_t *const suffix = text.bytes + start;
        const uint8_t *const predecessor = text.bytes + entries[start];
        while (suffix[length] != SYMBOL_STOP && suffix[length] == predecessor[length])
            length++;
        entries[start] = length;
        if (length > 0)
            length--;
    }
}

/* Sorts the suffixes, then finds the LCP array in linear time by Kasai's rule: dropping a suffix's
 * first letter loses at most one of the letters that it shares with its predecessor. The text ends
 * in a stop, has at most SUFFIXES_MOST symbols, and must outlive the array. */
static struct suffix_array suffix_array_build(struct span text)
{
    struct suffix_array array = {.text = text};
    array.starts = memory_allocate(text.length, sizeof *array.starts);
    array.shared = memory_allocate(text.length, sizeof *array.shared);
    suffixes_sort(text.bytes, array.starts, text.length);
    list_predecessors(&array, array.shared);
    measure_shared(text, array.shared);
    return array;
}

/* A maximal pair: two positions at which the same `length` bases start, and which cannot be
 * extended, because on each side their symbols differ or are stops. */
struct tree_pair {
    uint32_t own; /* the position in the scope's own range; the earlier one if both are */
    uint32_t partner;
    uint32_t length;
};

/* All zeros is an empty list. The caller frees `items`. */
struct tree_pairs {
    struct tree_pair *items;
    size_t count;
    size_t capacity;
};

/* Which pairs are wanted: those whose earlier position is in [own_from, own_to), and whose later
 * position is at or past `partners_from`. `partners_from` must either equal `own_from` or be at
 * least `own_to`. */
struct tree_scope {
    uint32_t own_from;
    uint32_t own_to;
    uint32_t partners_from;
    uint32_t shortest; /* the least length of a pair; at least 1 */
    size_t most_pairs;
};

/* Gusfield's algorithm for maximal pairs, on a suffix tree that is never built: its nodes are the
 * intervals of the LCP array, and one pass over the ranks visits them bottom-up.
 *
 * A node stands for a string, whose length is the node's depth, and its leaves are the positions
 * where that string occurs. Two leaves under different children differ right after the string, so
 * their match cannot be extended to the right. It is maximal if the symbols before them differ too.
 * A node therefore keeps its leaves in groups by the symbol before them. When a child joins its
 * parent, all leaves of unlike groups are paired, and like groups are then merged. A group is a
 * ring, so merging takes constant time, and no time goes on pairs that are not maximal.
 *
 * For example, in TACGTACTGACA the node AC has three children, each a single leaf:
 *
 *     leaf   suffix   before   pairs made         groups afterwards
 *     9      ACA      G                           G: 9
 *     1      ACG...   T        (1, 9)             G: 9   T: 1
 *     5      ACT...   T        (5, 9)             G: 9   T: 1, 5
 *
 * Leaves 1 and 5 are not paired, as both follow T. Their match is found as (0, 4), at the node TAC.
 *
 * Invariants:
 *
 * - `groups` is a stack of the unfinished nodes, whose depths increase strictly toward the top.
 * - No two groups of a node agree in both `before` and `own`, so a node has at most ten.
 * - A stop differs from every symbol, even from another stop.
 * - Nodes shallower than `shortest` are never kept: the stack is emptied instead. */

struct leaf {
    uint32_t start;
    uint32_t next; /* the index of the next leaf in its group's ring */
};

/* The leaves of one node that have the same symbol before them, and that lie all inside or all
 * outside the scope's own range. */
struct group {
    uint32_t depth; /* of the node */
    uint32_t ring;  /* the index of any one of its leaves */
    uint8_t before;
    bool own;
};

struct traversal {
    const struct tree_scope *scope;
    struct tree_pairs *pairs;

    /* The unfinished nodes, deepest last. Each node is a run of groups of the same depth. */
    struct group *groups;
    size_t group_count;
    size_t group_capacity;

    struct leaf *leaves; /* the leaves of the unfinished nodes */
    size_t leaf_count;
    size_t leaf_capacity;
};

static void push_leaf(struct traversal *traversal, struct span text, uint32_t start)
{
    const struct tree_scope *const scope = traversal->scope;
    const bool own = start >= scope->own_from && start < scope->own_to;
    if (!own && start < scope->partners_from)
        return;
    const uint32_t leaf = (uint32_t)traversal->leaf_count++;
    traversal->leaves = memory_grow(traversal->leaves, &traversal->leaf_capacity,
                                    traversal->leaf_count, sizeof *traversal->leaves);
    traversal->leaves[leaf] = (struct leaf){.start = start, .next = leaf};
    traversal->groups = memory_grow(traversal->groups, &traversal->group_capacity,
                                    traversal->group_count + 1, sizeof *traversal->groups);
    traversal->groups[traversal->group_count++] = (struct group){
        .ring = leaf, .before = start > 0 ? text.bytes[start - 1] : SYMBOL_STOP, .own = own};
}

/* Whether the pairs between two groups are maximal and are wanted by the scope. */
static bool make_pairs(const struct tree_scope *scope, struct group one, struct group other)
{
    if (one.before == other.before && one.before != SYMBOL_STOP)
        return false;
    return one.own != other.own || (one.own && scope->partners_from < scope->own_to);
}

static bool add_pair(const struct traversal *traversal, uint32_t one, uint32_t other,
                     uint32_t length)
{
    struct tree_pairs *const pairs = traversal->pairs;
    if (pairs->count == traversal->scope->most_pairs)
        return false;
    pairs->items =
        memory_grow(pairs->items, &pairs->capacity, pairs->count + 1, sizeof *pairs->items);
    pairs->items[pairs->count++] =
        one < other ? (struct tree_pair){.own = one, .partner = other, .length = length}
                    : (struct tree_pair){.own = other, .partner = one, .length = length};
    return true;
}

static bool pair_groups(const struct traversal *traversal, struct group parent, struct group child)
{
    const struct leaf *const leaves = traversal->leaves;
    uint32_t one = parent.ring;
    uint32_t other = child.ring;
    do {
        do {
            if (!add_pair(traversal, leaves[one].start, leaves[other].start, parent.depth))
                return false;
            other = leaves[other].next;
        } while (other != child.ring);
        one = leaves[one].next;
    } while (one != parent.ring);
    return true;
}

/* Pairs the leaves of a node with those of its new child. The node's groups are [parent, child),
 * and the child's run from `child` to the top of the stack. */
static bool pair_nodes(const struct traversal *traversal, size_t parent, size_t child)
{
    const struct group *const groups = traversal->groups;
    for (size_t one = parent; one < child; one++) {
        for (size_t other = child; other < traversal->group_count; other++) {
            if (make_pairs(traversal->scope, groups[one], groups[other]) &&
                !pair_groups(traversal, groups[one], groups[other]))
                return false;
        }
    }
    return true;
}

static void join_rings(struct leaf *one, struct leaf *other)
{
    const uint32_t next = one->next;
    one->next = other->next;
    other->next = next;
}

static void join_nodes(struct traversal *traversal, size_t parent, size_t child)
{
    struct group *const groups = traversal->groups;
    size_t kept = child;
    for (size_t index = child; index < traversal->group_count; index++) {
        const struct group moved = groups[index];
        size_t like = parent;
        while (like < child &&
               (groups[like].before != moved.before || groups[like].own != moved.own))
            like++;
        if (like < child)
            join_rings(&traversal->leaves[groups[like].ring], &traversal->leaves[moved.ring]);
        else
            groups[kept++] = moved;
    }
    traversal->group_count = kept;
}

/* Merges the groups from `child` on into each unfinished node that is at least `depth` deep,
 * deepest first, pairing them on the way. The result becomes a node of that depth. Returns false if
 * there are too many pairs. */
static bool climb(struct traversal *traversal, size_t child, uint32_t depth)
{
    struct group *const groups = traversal->groups;
    while (child > 0 && groups[child - 1].depth >= depth) {
        size_t parent = child - 1;
        while (parent > 0 && groups[parent - 1].depth == groups[parent].depth)
            parent--;
        if (!pair_nodes(traversal, parent, child))
            return false;
        join_nodes(traversal, parent, child);
        child = parent;
    }
    for (size_t index = child; index < traversal->group_count; index++)
        groups[index].depth = depth;
    return true;
}

/* Replaces the contents of `pairs` with the wanted pairs, in no particular order. The time is
 * linear in the text's length plus their number. Gives up and returns false if there are more than
 * `most_pairs`. */
static bool tree_walk(const struct suffix_array *array, const struct tree_scope *scope,
                      struct tree_pairs *pairs)
{
    struct traversal traversal = {.scope = scope, .pairs = pairs};
    bool fits = true;
    pairs->count = 0;
    for (size_t rank = 0; fits && rank < array->text.length; rank++) {
        const uint32_t depth = suffix_array_shared_with_next(array, rank);
        const bool too_shallow = depth < scope->shortest;
        const size_t child = traversal.group_count;
        if (too_shallow && child == 0)
            continue;
        push_leaf(&traversal, array->text, suffix_array_start(array, rank));
        fits = climb(&traversal, child, depth);
        if (too_shallow) {
            traversal.group_count = 0;
            traversal.leaf_count = 0;
        }
    }
    memory_free(traversal.groups);
    memory_free(traversal.leaves);
    return fits;
}

struct pair_finder {
    struct repeat_request request;
    struct buffer text;
    struct suffix_array array;
    uint32_t given_count;  /* how many symbols were given */
    uint32_t first_count;  /* how many of them are the first sequence */
    uint32_t reverse_from; /* where the reverse complement starts in the text */
};

/* Matches grouped by first position, as keys (see key_of_match). The keys of position `from + i`
 * end just before keys[ends[i]]. */
struct buckets {
    uint32_t from;
    uint32_t width;
    uint32_t *ends;
    uint64_t *keys;
    size_t fullest; /* the most matches of one position */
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
    memory_free(finder->array.starts);
    memory_free(finder->array.shared);
    buffer_free(&finder->text);
    memory_free(finder);
}

/* Whether both positions of a match may lie in the first sequence. */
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

/* A number that orders the matches of one first position. */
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

/* Groups the pairs by first position, with a counting sort. */
static struct buckets sort_into_buckets(const struct pair_finder *finder,
                                        const struct tree_scope *scope,
                                        const struct tree_pairs *pairs)
{
    struct buckets buckets = {.from = scope->own_from, .width = scope->own_to - scope->own_from};
    buckets.ends = memory_zeroed((size_t)buckets.width + 1, sizeof *buckets.ends);
    buckets.keys = memory_allocate(pairs->count, sizeof *buckets.keys);
    for (size_t index = 0; index < pairs->count; index++)
        buckets.ends[pairs->items[index].own - buckets.from + 1]++;
    for (size_t position = 1; position <= buckets.width; position++) {
        buckets.fullest = size_max(buckets.fullest, buckets.ends[position]);
        buckets.ends[position] += buckets.ends[position - 1];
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
    for (uint32_t position = 0, index = 0; wanted && position < buckets->width; position++) {
        sort_numbers(buckets->keys + index, spare, buckets->ends[position] - index);
        for (; wanted && index < buckets->ends[position]; index++) {
            const struct match match = match_of_key(buckets->from + position, buckets->keys[index]);
            /* An inverted repeat is found once from each of its two positions; keep only one. */
            if (match.first <= match.second)
                wanted = receive(context, &match);
        }
    }
    memory_free(spare);
    return wanted;
}

/* Halving always ends: a position has fewer partners than the text has symbols, so the pairs of a
 * range of one position always fit. */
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
