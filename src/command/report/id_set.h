/* A set of record IDs, read from a list as people save it: an ID first on each line, perhaps
 * quoted, perhaps with a description or other columns after it, among blank lines and comments. */
#pragma once

#include <stdbool.h>

#include "base/span.h"

struct id_set;

/* `list` must outlive the set. */
struct id_set *id_set_create(struct span list);
void id_set_free(struct id_set *set);

/* Returns a pointer to the ID's mark, or NULL if the ID is not listed. IDs are compared by
 * chunk_id_stem(). A mark starts as 0, and the caller sets it to any other value to record that the
 * ID was found. */
uint64_t *id_set_find(struct id_set *set, struct span id);

/* Returns how many lines of the list have an ID whose mark is still 0, and sets `first` to the
 * first of those IDs. */
size_t id_set_count_unmarked(const struct id_set *set, struct span *first);

/* Prefetches the slot at which id_set_find will start to look for this ID. */
void id_set_foresee(const struct id_set *set, struct span id);
