/* A fast screen that finds where a needle can end within some number of edits. It counts every edit
 * as 1 and ignores protected ends and newlines, so it passes every true end, and perhaps some
 * more. */
#pragma once

#include "engine/query.h"

/* Bytes that match the same needle letters share a class, which keeps a needle's table small. */
struct myers_classes {
    size_t count;
    uint8_t of_byte[256];
    uint16_t of_letter[256]; /* dna: a bit for each class that a needle letter matches */
    bool by_sets; /* dna: a byte's class is its set of bases; otherwise it is the folded byte */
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
    size_t latest_diagonal; /* the largest text offset minus row that a wanted alignment can have */
    size_t words;
    size_t active;   /* blocks that may hold a score within `most` (Ukkonen's cut-off) */
    uint64_t *masks; /* by class and then by block, the rows that the class matches */
    struct myers_block *blocks;
    size_t mask_capacity;
    size_t block_capacity;
};

void myers_classes_init(struct myers_classes *classes, const struct letter_rule *rule);

/* Starts a scan. The masks are reused if `needle` is the same pointer as in the last call, so its
 * letters must not have changed. */
void myers_begin(struct myers *myers, const struct myers_classes *classes,
                 const struct needle *needle, size_t most_edits, size_t latest_diagonal);

/* Reads the text from `*at` up to `limit`. Returns true, with `*at` just past the letter, at the
 * first letter where the needle can end. */
bool myers_next_end(struct myers *myers, const uint8_t *text, size_t *at, size_t limit);

void myers_free(struct myers *myers);
