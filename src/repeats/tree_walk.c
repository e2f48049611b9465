/* Gusfield's algorithm for maximal pairs, bottom-up over the intervals of the LCP array.
 *
 * Leaves under different children of a node differ right after the node's depth. They are kept in
 * groups by the symbol before them, so those that differ on the left too are paired without a look
 * at those that do not, and groups are joined in constant time. */
#include "repeats/tree_walk.h"

#include <stdlib.h>

#include "base/memory.h"

struct leaf {
    uint32_t start;
    uint32_t next; /* in its group's ring */
};

/* The leaves of one node that are alike in `before` and `own`. */
struct group {
    uint32_t depth; /* of the node */
    uint32_t ring;  /* any of its leaves */
    uint8_t before;
    bool own;
};

struct walker {
    const struct tree_scope *scope;
    struct tree_pairs *pairs;

    /* The unfinished nodes, deepest last, each a run of groups of one depth. */
    struct group *groups;
    size_t group_count;
    size_t group_capacity;

    struct leaf *leaves; /* of those nodes */
    size_t leaf_count;
    size_t leaf_capacity;
};

static void push_leaf(struct walker *walker, struct span text, uint32_t start)
{
    const struct tree_scope *const scope = walker->scope;
    const bool own = start >= scope->own_from && start < scope->own_to;
    if (!own && start < scope->partners_from)
        return;
    const uint32_t leaf = (uint32_t)walker->leaf_count++;
    walker->leaves = memory_grow(walker->leaves, &walker->leaf_capacity, walker->leaf_count,
                                 sizeof *walker->leaves);
    walker->leaves[leaf] = (struct leaf){.start = start, .next = leaf};
    walker->groups = memory_grow(walker->groups, &walker->group_capacity, walker->group_count + 1,
                                 sizeof *walker->groups);
    walker->groups[walker->group_count++] = (struct group){
        .ring = leaf, .before = start > 0 ? text.bytes[start - 1] : SYMBOL_STOP, .own = own};
}

static bool make_pairs(const struct tree_scope *scope, struct group one, struct group other)
{
    if (one.before == other.before && one.before != SYMBOL_STOP)
        return false;
    return one.own != other.own || (one.own && scope->partners_from < scope->own_to);
}

static bool add_pair(const struct walker *walker, uint32_t one, uint32_t other, uint32_t length)
{
    struct tree_pairs *const pairs = walker->pairs;
    if (pairs->count == walker->scope->most_pairs)
        return false;
    pairs->items =
        memory_grow(pairs->items, &pairs->capacity, pairs->count + 1, sizeof *pairs->items);
    pairs->items[pairs->count++] = one < other ? (struct tree_pair){one, other, length}
                                               : (struct tree_pair){other, one, length};
    return true;
}

static bool pair_groups(const struct walker *walker, struct group parent, struct group child)
{
    const struct leaf *const leaves = walker->leaves;
    uint32_t one = parent.ring;
    uint32_t other = child.ring;
    do {
        do {
            if (!add_pair(walker, leaves[one].start, leaves[other].start, parent.depth))
                return false;
            other = leaves[other].next;
        } while (other != child.ring);
        one = leaves[one].next;
    } while (one != parent.ring);
    return true;
}

/* The parent's groups are [parent, child), and the child's are the rest. */
static bool pair_nodes(const struct walker *walker, size_t parent, size_t child)
{
    const struct group *const groups = walker->groups;
    for (size_t one = parent; one < child; one++) {
        for (size_t other = child; other < walker->group_count; other++) {
            if (make_pairs(walker->scope, groups[one], groups[other]) &&
                !pair_groups(walker, groups[one], groups[other]))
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

static void join_nodes(struct walker *walker, size_t parent, size_t child)
{
    struct group *const groups = walker->groups;
    size_t kept = child;
    for (size_t index = child; index < walker->group_count; index++) {
        const struct group moved = groups[index];
        size_t like = parent;
        while (like < child &&
               (groups[like].before != moved.before || groups[like].own != moved.own))
            like++;
        if (like < child)
            join_rings(&walker->leaves[groups[like].ring], &walker->leaves[moved.ring]);
        else
            groups[kept++] = moved;
    }
    walker->group_count = kept;
}

/* Takes the groups from `child` on up the tree, to the node of that `depth`. */
static bool climb(struct walker *walker, size_t child, uint32_t depth)
{
    struct group *const groups = walker->groups;
    while (child > 0 && groups[child - 1].depth >= depth) {
        size_t parent = child - 1;
        while (parent > 0 && groups[parent - 1].depth == groups[parent].depth)
            parent--;
        if (!pair_nodes(walker, parent, child))
            return false;
        join_nodes(walker, parent, child);
        child = parent;
    }
    for (size_t index = child; index < walker->group_count; index++)
        groups[index].depth = depth;
    return true;
}

bool tree_walk(const struct suffix_array *array, const struct tree_scope *scope,
               struct tree_pairs *pairs)
{
    struct walker walker = {.scope = scope, .pairs = pairs};
    bool fits = true;
    pairs->count = 0;
    for (size_t rank = 0; fits && rank < array->text.length; rank++) {
        const uint32_t depth = suffix_array_shared_with_next(array, rank);
        const bool too_shallow = depth < scope->shortest;
        const size_t child = walker.group_count;
        if (too_shallow && child == 0)
            continue;
        push_leaf(&walker, array->text, suffix_array_start(array, rank));
        fits = climb(&walker, child, depth);
        if (too_shallow) {
            walker.group_count = 0;
            walker.leaf_count = 0;
        }
    }
    free(walker.groups);
    free(walker.leaves);
    return fits;
}
