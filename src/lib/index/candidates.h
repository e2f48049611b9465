/* The stretches of an index's text in which hits can start. If seeding would cost more than a scan,
 * the whole text is one stretch. */
#pragma once

#include "engine/query.h"
#include "index/index.h"

struct stretch {
    uint64_t from;
    uint64_t to;
};

/* The stretches are sorted and do not touch. All zeros is an empty list. */
struct candidate_ranges {
    struct stretch *stretches;
    size_t count;
    size_t capacity;
    bool seeded;
};

/* Fills an empty list. If `query` is NULL, the whole text is a candidate. */
void candidates_plan(struct candidate_ranges *candidates, struct index *index,
                     const struct query *query);
void candidates_describe(const struct candidate_ranges *candidates, const struct index *index,
                         struct buffer *text);
void candidates_free(struct candidate_ranges *candidates);
