#include "engine/simple.h"

#include "base/memory.h"

void *simple_state_create(const struct query *query, needle_scanner *scan_needle, size_t size)
{
    struct simple_state *state = memory_zeroed(1, size);
    *state = (struct simple_state){query, scan_needle};
    return state;
}

bool simple_scan(const void *state, void *scratch, const struct scan *scan, struct hit_list *hits,
                 struct fault *fault)
{
    (void)fault;
    const struct simple_state *simple = state;
    for (size_t index = 0; index < simple->query->needle_count && !hits->overflowed; index++)
        simple->scan_needle(state, scratch, index, scan, hits);
    return true;
}

const char *simple_refuse_regex(const struct query *query)
{
    return query->has_regex ? "it does not take a regex" : NULL;
}
