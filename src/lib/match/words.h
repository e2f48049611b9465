/* -w and -x, applied as a filter on hits. A regex's hits always pass, because the condition is
 * built into its expression. */
#pragma once

#include "engine/engine.h"

/* Drops the hits that are not whole words, or whole lines under -x. All hits must lie within
 * `letters`, which starts at offset `base`. Both ends of `letters` count as boundaries. */
void words_keep_whole(const struct query *query, struct span letters, size_t base,
                      struct hit_list *hits);
