/* The stretches of an index's letters in which hits can start. Where seeding costs more than it
 * saves, that is all of them. */
#pragma once

#include "engine/query.h"
#include "index/index.h"

struct stretch {
    uint64_t from;
    uint64_t to;
};

/* In order, and apart. All zeros is an empty route. */
struct route {
    struct stretch *stretches;
    size_t count;
    size_t capacity;
    bool seeded;
};

/* With no query, it is everything. */
void route_plan(struct route *route, struct index *index, const struct query *query);
void route_describe(const struct route *route, const struct index *index, struct buffer *text);
void route_free(struct route *route);
