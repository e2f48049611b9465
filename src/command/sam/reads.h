/* Delivers the patterns as reads, a batch at a time. Files of records, such as FASTA and FASTQ, are
 * streamed. Lists, tables and typed patterns are loaded whole, by pattern_load. */
#pragma once

#include "console/console.h"
#include "input/reader.h"
#include "pattern/oligo.h"
#include "run/settings.h"

/* Set `settings` and `console`, and leave the rest zero. */
struct reads {
    const struct settings *settings;
    struct console *console;

    /* The current batch. `searched` has the reads' names, and their letters as searched. A letter
     * other than A, C, G, T or U becomes the digit 0, which matches nothing because no sequence
     * holds digits. */
    struct pattern_set searched;
    struct buffer given; /* for printing: each read's original letters, then its qualities */
    size_t *given_ends;  /* by read, where it ends in `given` */
    size_t capacity;

    size_t next_argument;
    struct reader *reader; /* for the argument before that; NULL once its file has ended */
    struct chunk chunk;
    struct pattern_set loaded;
    size_t next_loaded;
    struct buffer letters;
    struct buffer text; /* a FASTA read's text, or a FASTQ read's qualities */
    struct oligo oligo;
};

/* Replaces the batch with the next reads. After READ_FAULT it holds the reads that came before the
 * fault. */
enum read_result reads_next(struct reads *reads, struct fault *fault);
void reads_free(struct reads *reads);

struct span reads_letters(const struct reads *reads, size_t read);
/* Empty if the read has no qualities. */
struct span reads_qualities(const struct reads *reads, size_t read);
