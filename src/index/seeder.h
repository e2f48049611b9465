/* Finds where a needle's hits may start. Cut into one segment more than it has errors, a hit has a
 * segment with none, which the FM-index finds. It misses only hits in which an ambiguity code of
 * the text matches. */
#pragma once

#include "engine/query.h"
#include "index/index.h"

/* Set `index` and `query`, and zero the rest. Costs are rough nanoseconds. */
struct seeder {
    struct index *index;
    const struct query *query;
    uint64_t budget;
    uint64_t start_cost; /* of finding a start and then deciding it */
    uint64_t *starts;    /* the second half is room to sort */
    size_t count;
    size_t capacity;
};

/* Appends the starts, give or take the needle's gaps, of its hits with up to `errors` errors. It
 * spends from the budget, and returns false if that does not suffice. */
bool seeder_add(struct seeder *seeder, const struct needle *needle, uint32_t errors);
void seeder_sort(struct seeder *seeder);
void seeder_free(struct seeder *seeder);

/* Whether a letter of the needle matches any code but a plain base. */
bool seeder_may_miss(const struct query *query, const struct needle *needle);
