/* A record's sequence as it was written, for callers to which more than the letters matters, such
 * as the 5' and the spaces in an oligo. */
#pragma once

#include "input/chunk.h"
#include "input/format/format.h"

/* The text starts on the line after the header. It keeps its line ends, and comment lines become
 * blank. It points into `room` or into the chunk, which must have kept its raw bytes. For other
 * formats than FASTA and FASTQ, the result is just the record's letters. */
struct span record_text(const struct chunk *chunk, const struct chunk_record *record,
                        enum input_format format, struct buffer *room);
