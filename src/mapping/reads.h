/* The patterns as reads, a batch at a time. FASTA and FASTQ files are streamed; lists, tables and
 * typed patterns go through the loader of patterns. */
#pragma once

#include "base/console.h"
#include "input/reader.h"
#include "run/settings.h"

/* All zeros is an empty batch. */
struct read_batch {
    struct pattern_set searched; /* by name; all that is no base is 0, which no sequence holds */
    struct buffer given;         /* each read's letters as they were, and then its qualities */
    size_t *given_ends;
    size_t capacity;
};

struct span read_batch_letters(const struct read_batch *batch, size_t read);
/* Empty if it has none. */
struct span read_batch_qualities(const struct read_batch *batch, size_t read);

struct reads;

struct reads *reads_create(const struct settings *settings, struct console *console);
void reads_free(struct reads *reads);

/* Replaces the batch. After READ_FAULT it holds the reads before the fault. */
enum read_result reads_next(struct reads *reads, struct read_batch *batch, struct fault *fault);

void read_batch_free(struct read_batch *batch);
