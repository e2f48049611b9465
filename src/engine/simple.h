/* What the engines that take one needle at a time have in common. */
#pragma once

#include "engine/engine.h"

typedef void needle_scanner(const void *state, void *scratch, size_t index, const struct scan *scan,
                            struct hit_list *hits);

/* The first member of such an engine's state. */
struct simple_state {
    const struct query *query;
    needle_scanner *scan_needle;
};

/* Returns `size` zeroed bytes that start with a simple_state. */
void *simple_state_create(const struct query *query, needle_scanner *scan_needle, size_t size);

bool simple_scan(const void *state, void *scratch, const struct scan *scan, struct hit_list *hits,
                 struct fault *fault);

const char *simple_refuse_regex(const struct query *query);
