/* The steps that align one batch of reads, and the state that they share. */
#pragma once

#include "files/writer.h"
#include "index/index.h"
#include "input/source/copy.h"
#include "sam/alignment_store.h"
#include "sam/reads.h"

/* Each record's name and length, for the SAM header. An index has them from the start, but for
 * files they are `known` only after the first pass. */
struct reference_records {
    struct pattern_set names;
    uint64_t *lengths;
    size_t capacity;
    bool known;
};

struct batch {
    /* These last for the whole run. */
    const struct settings *settings;
    struct console *console;
    struct index *index; /* NULL if the reference is files */
    struct source_copies copies;
    struct reference_records records;
    struct writer writer;
    bool mapped;        /* some read has had an alignment */
    struct fault fault; /* set by any step that returns false */

    struct reads reads;
    const struct query *query; /* has a pattern for each read */
    struct alignment_store *store;
    bool *unaligned; /* by read, whether batch_scan still has to search for it */
    bool first;      /* whether this is the run's first batch */
    bool last;
};

/* Comes before the first batch. Fails if one of the reference's files is also the output. */
bool batch_open_reference(struct batch *batch);

/* Aligns reads by looking up their seeds in the index. A read stays `unaligned` if its seeds would
 * cost too much, or if its job already holds too many alignments. */
bool batch_look_up(struct batch *batch);

/* Scans the reference once for all the reads that are still `unaligned`. */
bool batch_scan(struct batch *batch);

/* Prints the batch as SAM, after the header if it is the first batch. */
bool batch_print(struct batch *batch);

/* Fails if two records would have the same name in SAM, or if a record is too long for SAM. */
bool sam_append_header(const struct reference_records *records, struct buffer *out,
                       struct notes *notes, struct fault *fault);
