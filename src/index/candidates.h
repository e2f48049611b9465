/* The stretches of an index's letters in which hits can start. Where seeding costs more than it
 * saves, that is all of them. */
#pragma once

#include "engine/query.h"
#include "index/index.h"

struct stretch {
    uint64_t from;
    uint64_t to;
};

/* In order, and apart. All zeros is none. */
struct candidate_ranges {
    struct stretch *stretches;
    size_t count;
    size_t capacity;
    bool seeded;
};

/* With no query, it is everything. */
void candidates_plan(struct candidate_ranges *candidates, struct index *index,
                     const struct query *query);
void candidates_describe(const struct candidate_ranges *candidates, const struct index *index,
                         struct buffer *text);
void candidates_free(struct candidate_ranges *candidates);
