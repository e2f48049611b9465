/* -w and -x, as a test of the hits. A regex carries them in its expression instead. */
#pragma once

#include "engine/engine.h"

void words_keep_whole(const struct query *query, const struct scan *scan, struct hit_list *hits);
