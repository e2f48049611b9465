/* Where the parts and the letters of a FASTA or FASTQ record lie in its raw bytes, for outputs that
 * print the record with changes. */
#pragma once

#include "base/span.h"
#include "input/chunk.h"
#include "input/format/format.h"

/* A record as it was in the input, and what the parser made of it. */
struct raw_record {
    struct span bytes;
    enum input_format format;
    uint64_t length; /* in letters */
    bool drops_gaps;
};

/* The four parts lie end to end, and keep their line ends. FASTA has only the first two. */
struct record_parts {
    struct span header;
    struct span sequence;
    struct span plus_line;
    struct span qualities;
};

struct record_parts record_parts_of(const struct raw_record *record);

/* Removes the first line from `text` and returns it with its line end. As in the parsers, a lone CR
 * ends a line in FASTA only. */
struct span record_take_line(struct span *text, enum input_format format);

/* Steps through the letters of a record's raw sequence, skipping what the parser skipped. Set
 * `record` and `sequence`, and zero the rest. */
struct letter_walk {
    const struct raw_record *record;
    struct span sequence;
    size_t at;      /* the offset in `sequence` just past the current letter */
    size_t visible; /* visible bytes before `at`; in FASTQ, each has a quality */
    bool within_line;
};

bool letter_walk_next(struct letter_walk *walk);

/* A record's sequence as it was written, for callers to which more than the letters matters, such
 * as the 5' and the spaces in an oligo. The text starts on the line after the header. It keeps its
 * line ends, and comment lines become blank. It points into `room` or into the chunk, which must
 * have kept its raw bytes. For other formats than FASTA and FASTQ, the result is just the record's
 * letters. */
struct span record_text(const struct chunk *chunk, const struct chunk_record *record,
                        enum input_format format, struct buffer *room);
