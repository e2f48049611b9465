/* A deal is the task that copies a run of first mates and a run of second mates, alternately, into
 * one chunk of pairs. It also checks that the IDs of each pair agree. */
#pragma once

#include "base/fault.h"
#include "base/pool.h"
#include "input/chunk.h"

/* Where a deal takes its first mates, or its second mates, from. */
struct hand {
    const struct chunk *chunk;
    size_t first;     /* the index of the first record to take */
    const char *name; /* of the file */
};

struct deal {
    struct hand hands[2];
    size_t pairs;
    /* Records from one pair to the next: 2 if both hands read the same chunk, else 1. */
    size_t stride;
    uint64_t pairs_before;
    bool interleaved;
    bool flagged; /* SAM or BAM, whose flags give each mate's ID its /1 or /2 */
    bool keep_raw;

    struct chunk chunk; /* the output; the owner clears it beforehand, and may put notes in it */
    enum read_result result;
    struct fault fault;
};

extern const struct task_kind deal_kind;

/* A mate's number in its own file, counting from 1. */
static inline uint64_t deal_record_number(bool interleaved, uint64_t pairs_before, bool second)
{
    return interleaved ? 2 * pairs_before + 1 + second : pairs_before + 1;
}

/* The record's ID. If it has none, the span is empty but its pointer is not NULL. */
struct span deal_id(const struct chunk *chunk, size_t record);
