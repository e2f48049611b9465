/* A set of record IDs, read from a list as people save it: an ID first on each line, perhaps
 * quoted, perhaps with a description or other columns after it, among blank lines and comments. */
#pragma once

#include <stdbool.h>

#include "base/span.h"

struct id_set;

/* `list` must outlive the set. */
struct id_set *id_set_create(struct span list);
void id_set_free(struct id_set *set);

/* NULL if the ID is not listed; IDs are compared by their stems. Else the ID's mark, which starts
 * as 0, and which the caller sets to anything else once it has found the ID. */
uint64_t *id_set_find(struct id_set *set, struct span id);

/* How many lines of the list have an ID without a mark, and the first such ID. */
size_t id_set_count_unmarked(const struct id_set *set, struct span *first);

/* Starts to fetch what id_set_find will read. */
void id_set_foresee(const struct id_set *set, struct span id);
