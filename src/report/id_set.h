/* A set of record IDs, read from a list as people save it: an ID first on each line, perhaps
 * quoted, perhaps with a description or other columns after it, among blank lines and comments. */
#pragma once

#include <stdbool.h>

#include "base/span.h"

struct id_set;

/* `list` must outlive the set. */
struct id_set *id_set_create(struct span list);
void id_set_free(struct id_set *set);

/* IDs are compared by their stems. */
bool id_set_holds(const struct id_set *set, struct span id);

/* Starts to fetch what id_set_holds will read. */
void id_set_foresee(const struct id_set *set, struct span id);
