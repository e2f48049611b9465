/* Myers' bit-parallel edit distance, as a screen: it tells where a needle can end, 64 rows of the
 * matrix at a time. It knows nothing of costs, protected ends or newlines, so it passes a superset.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/query.h"

/* Bytes that match the same needle letters share a class, which keeps a needle's table small. */
struct myers_classes {
    size_t count;
    uint8_t of_byte[256];
    uint16_t of_letter[256]; /* dna: a bit for each class that a needle letter matches */
    bool by_sets;
};

struct myers_block {
    uint64_t rises;
    uint64_t falls;
    size_t score; /* of its last row */
};

/* A scan in progress. All zeros is one that has not begun. */
struct myers {
    const struct myers_classes *classes;
    const struct needle *needle;
    size_t most;
    size_t latest_diagonal; /* no alignment of interest has a larger offset less row */
    size_t words;
    size_t active; /* blocks that may hold a score within `most` (Ukkonen's cut-off) */
    uint64_t *masks;
    struct myers_block *blocks;
    size_t mask_capacity;
    size_t block_capacity;
};

void myers_classes_init(struct myers_classes *classes, const struct letter_rule *rule);

void myers_begin(struct myers *myers, const struct myers_classes *classes,
                 const struct needle *needle, size_t most_edits, size_t latest_diagonal);

/* Reads on from `*at`, and stops with true just after a letter at which the needle can end. */
bool myers_next_end(struct myers *myers, const uint8_t *text, size_t *at, size_t limit);

void myers_free(struct myers *myers);
