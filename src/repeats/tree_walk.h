/* The maximal pairs of a text, from a walk of the suffix tree that its suffix array stands for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "repeats/suffix_array.h"

/* Two places where the same bases follow, with different symbols, or stops, on both sides. */
struct tree_pair {
    uint32_t own; /* if both places are own ones, the earlier */
    uint32_t partner;
    uint32_t length;
};

/* All zeros is an empty list. The caller frees `items`. */
struct tree_pairs {
    struct tree_pair *items;
    size_t count;
    size_t capacity;
};

/* Which pairs are wanted: those with one place in [own_from, own_to), and a later one that is at
 * or past `partners_from`. That is `own_from` itself, or else no less than `own_to`. */
struct tree_scope {
    uint32_t own_from;
    uint32_t own_to;
    uint32_t partners_from;
    uint32_t shortest; /* at least 1 */
    size_t most_pairs;
};

/* Overwrites `pairs`, in no order and in time linear in the text and their number. Gives up and
 * returns false if there are more than `most_pairs`. */
bool tree_walk(const struct suffix_array *array, const struct tree_scope *scope,
               struct tree_pairs *pairs);
