/* The steps that map one batch of reads, and the state that they share. */
#pragma once

#include "files/writer.h"
#include "sam/places.h"
#include "sam/reads.h"
#include "sam/reference.h"

struct batch {
    const struct settings *settings;
    struct console *console;
    struct reference *reference;
    const struct query *query; /* has a pattern for each read of the batch */
    struct places *places;
    bool *unplaced; /* by read, whether batch_scan still has to search for it */
    bool first;     /* whether this is the run's first batch */
    bool last;
};

/* Places reads by looking up their seeds in the index. A read stays `unplaced` if its seeds would
 * cost too much, or if its job already holds too many places. */
bool batch_look_up(const struct batch *batch, struct fault *fault);

/* Scans the reference once for all the reads that are still `unplaced`. */
bool batch_scan(const struct batch *batch, struct fault *fault);

/* Prints the batch as SAM, after the header if it is the first batch. Sets `*mapped` if any read
 * has a place. */
bool batch_print(const struct batch *batch, const struct read_batch *reads, struct writer *writer,
                 bool *mapped, struct fault *fault);
