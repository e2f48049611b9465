/* The probe filter's starts, for a filter that builds on it. */
#pragma once

#include "engine/filter/filter.h"

/* The needle at `index` may start at `base` plus each of the starts, which are in order. Some may
 * lie just outside the scan's range. Returns false to stop. */
typedef bool probe_visitor(void *context, size_t index, size_t base, const uint32_t *starts,
                           size_t count);

void probe_filter_visit(const void *state, void *scratch, const struct scan *scan,
                        probe_visitor *visit, void *context);
