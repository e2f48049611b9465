/* One batch of reads on its way to its places. */
#pragma once

#include "mapping/places.h"
#include "mapping/reads.h"
#include "mapping/reference.h"
#include "output/writer.h"

struct batch {
    const struct settings *settings;
    struct console *console;
    struct reference *reference;
    const struct query *query; /* of all the reads */
    struct places *places;
    bool *unplaced; /* by read: it is left for a scan */
    bool first;
    bool last;
};

/* Seeds each read in the index and extends the seeds, but for reads where that does not pay. */
bool batch_look_up(const struct batch *batch, struct fault *fault);

/* Passes over the reference once, for the reads that are left. */
bool batch_scan(const struct batch *batch, struct fault *fault);

/* Prints the header too, for the first. Sets `*mapped` if some read has a place. */
bool batch_print(const struct batch *batch, const struct read_batch *reads, struct writer *writer,
                 bool *mapped, struct fault *fault);
