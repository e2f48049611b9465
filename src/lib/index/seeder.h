/* Finds the places in an index where a needle's hits may start. It can miss only hits in which an
 * ambiguity code of the text matches; see seeder_may_miss, and seeder.c for the method. */
#pragma once

#include "engine/query.h"
#include "index/index.h"

/* Set the first four fields, and zero the rest. The budget and the cost are rough nanoseconds. */
struct seeder {
    struct index *index;
    const struct query *query;
    uint64_t budget;
    uint64_t start_cost; /* the cost of locating one start and then checking it for a hit */
    uint64_t *starts;    /* has room for twice `capacity`, the extra being for seeder_sort */
    size_t count;
    size_t capacity;
};

/* Appends candidate starts for the needle's hits with up to `errors` errors. A hit's true start
 * differs from its candidate by at most the number of its gaps. Returns false if the budget runs
 * out, and the starts are then incomplete. */
bool seeder_add(struct seeder *seeder, const struct needle *needle, uint32_t errors);
void seeder_sort(struct seeder *seeder);
void seeder_free(struct seeder *seeder);

/* Whether the needle can match an ambiguity code in the text. Seeds may miss such a hit, so the
 * caller must search around the text's codes by other means. */
bool seeder_may_miss(const struct query *query, const struct needle *needle);
