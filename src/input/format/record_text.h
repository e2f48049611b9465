/* A record's sequence as it was written, for readers that give meaning to what is no letter: the
 * 5' and the spaces of an oligo, say. */
#pragma once

#include "input/chunk.h"
#include "input/format/format.h"

/* The text starts on the line after the header's, and keeps its line ends but not its comments. It
 * lies in the chunk, which must have kept its raw bytes, or in `room`. GenBank and EMBL have no
 * such notation, and give their letters. */
struct span record_text(const struct chunk *chunk, const struct chunk_record *record,
                        enum input_format format, struct buffer *room);
