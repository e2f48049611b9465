/* -w and -x, as a test of the hits. A regex carries them in its expression instead. */
#pragma once

#include "engine/engine.h"

/* The hits lie within `letters`, whose first is at offset `base`, and whose ends are boundaries. */
void words_keep_whole(const struct query *query, struct span letters, size_t base,
                      struct hit_list *hits);
