/* Gives direct access to the starts that pass the probe filter. The site filter finds its sites
 * this way. */
#pragma once

#include "engine/filter/filter.h"

/* Receives one block's candidates for the needle at `index`. They are `base + starts[i]`, in
 * ascending order, and some may lie just outside the scan's range. Returns false to stop the
 * scan. */
typedef bool probe_visitor(void *context, size_t index, size_t base, const uint32_t *starts,
                           size_t count);

/* `state` and `scratch` belong to a filter from probe_filter_compile. */
void probe_filter_visit(const void *state, void *scratch, const struct scan *scan,
                        probe_visitor *visit, void *context);
