/* Prints a record with only some of its letters, for --trim. */
#pragma once

#include "base/buffer.h"
#include "input/format/record_parts.h"

/* Keeps the letters in [from, to), and their qualities. The record is FASTA, FASTQ or a line. FASTA
 * is wrapped anew at its own width, and FASTQ comes out as four lines. Returns false if a tag had
 * to be dropped from the header (see trim.c). */
bool trim_append(const struct raw_record *record, uint64_t from, uint64_t to, struct buffer *out);
