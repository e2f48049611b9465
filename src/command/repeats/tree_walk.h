/* The maximal pairs of a text, from a walk of the suffix tree that its suffix array stands for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "repeats/suffix_array.h"

/* A maximal pair: two places at which the same `length` bases start, and which cannot be extended,
 * because on each side their symbols differ or are stops. */
struct tree_pair {
    uint32_t own; /* the place in the scope's own range; the earlier one if both are */
    uint32_t partner;
    uint32_t length;
};

/* All zeros is an empty list. The caller frees `items`. */
struct tree_pairs {
    struct tree_pair *items;
    size_t count;
    size_t capacity;
};

/* Which pairs are wanted: those whose earlier place is in [own_from, own_to), and whose later place
 * is at or past `partners_from`. `partners_from` must either equal `own_from` or be at least
 * `own_to`. */
struct tree_scope {
    uint32_t own_from;
    uint32_t own_to;
    uint32_t partners_from;
    uint32_t shortest; /* the least length of a pair; at least 1 */
    size_t most_pairs;
};

/* Replaces the contents of `pairs` with the wanted pairs, in no particular order. The time is
 * linear in the text's length plus their number. Gives up and returns false if there are more than
 * `most_pairs`. */
bool tree_walk(const struct suffix_array *array, const struct tree_scope *scope,
               struct tree_pairs *pairs);
