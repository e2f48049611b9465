/* The task that deals some records of first and second mates into one chunk of pairs. */
#pragma once

#include "base/message.h"
#include "base/pool.h"
#include "input/chunk.h"

/* Where the mates of one side come from. */
struct hand {
    const struct chunk *chunk;
    size_t first;     /* record */
    const char *name; /* of the file */
};

struct deal {
    struct hand hands[2];
    size_t pairs;
    size_t stride; /* from one record of a hand to the next */
    uint64_t pairs_before;
    bool interleaved;
    bool keep_raw;

    struct chunk chunk; /* cleared by the owner, who may give it notes */
    enum read_result result;
    struct fault fault;
};

extern const struct task_kind deal_kind;

/* A mate's number in its own file, counting from 1. */
static inline uint64_t deal_record_number(bool interleaved, uint64_t pairs_before, bool second)
{
    return interleaved ? 2 * pairs_before + 1 + second : pairs_before + 1;
}

/* Empty, but not NULL, if the record has none. */
struct span deal_id(const struct chunk *chunk, size_t record);
