/* A sequence in the caller's memory, as an input. It is copied a slice at a time, since engines
 * read past the end of their letters. */
#pragma once

#include "search/input.h"

/* All zeros to begin with, and its memory is reused. That goes with the ledger. */
struct sequence {
    struct span bytes;
    bool drops_gaps;
    size_t bytes_read;
    uint64_t letter_count; /* so far */
    struct buffer skips;   /* where bytes that are no letters were left out */
};

/* Sets the input up, to be opened by its kind. Its chunks must all be read into the same struct,
 * since each takes its margin from the one before. */
void sequence_begin(struct sequence *sequence, struct span bytes, struct input *input);

/* Turns the places of a stretch of letters into offsets in the bytes. */
void sequence_locate(const struct sequence *sequence, uint64_t *start, uint64_t *end);
