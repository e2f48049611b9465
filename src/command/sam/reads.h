/* Delivers the patterns as reads, a batch at a time. Files of records, such as FASTA and FASTQ, are
 * streamed. Lists, tables and typed patterns are loaded whole, by pattern_load. */
#pragma once

#include "console/console.h"
#include "input/reader.h"
#include "run/settings.h"

/* All zeros is an empty batch. */
struct read_batch {
    /* The reads' names, and their letters as searched. A letter other than A, C, G, T or U becomes
     * the digit 0, which matches nothing because no sequence holds digits. */
    struct pattern_set searched;
    struct buffer given; /* for printing: each read's original letters, then its qualities */
    size_t *given_ends;  /* by read, where it ends in `given` */
    size_t capacity;
};

struct span read_batch_letters(const struct read_batch *batch, size_t read);
/* Empty if the read has no qualities. */
struct span read_batch_qualities(const struct read_batch *batch, size_t read);

struct reads;

struct reads *reads_create(const struct settings *settings, struct console *console);
void reads_free(struct reads *reads);

/* Replaces the batch's content with the next reads. After READ_FAULT it holds the reads that came
 * before the fault. */
enum read_result reads_next(struct reads *reads, struct read_batch *batch, struct fault *fault);

void read_batch_free(struct read_batch *batch);
