/* Gusfield's algorithm for maximal pairs, on a suffix tree that is never built: its nodes are the
 * intervals of the LCP array, and one pass over the ranks visits them bottom-up.
 *
 * A node stands for a string, whose length is the node's depth, and its leaves are the places where
 * that string occurs. Two leaves under different children differ right after the string, so their
 * match cannot be extended to the right. It is maximal if the symbols before them differ too. A
 * node therefore keeps its leaves in groups by the symbol before them. When a child joins its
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
#include "repeats/tree_walk.h"

#include "base/memory.h"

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
    pairs->items[pairs->count++] = one < other ? (struct tree_pair){one, other, length}
                                               : (struct tree_pair){other, one, length};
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

bool tree_walk(const struct suffix_array *array, const struct tree_scope *scope,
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
