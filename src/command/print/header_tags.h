/* SAM's tags in a read's header, as `samtools fastq -T` and basecallers write them. Some count the
 * read's letters, and would point at other letters once it is cut. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"

/* Whether the header line has a tag that counts letters. */
bool header_tags_count_letters(struct span header);

/* Appends the header line for a read that keeps only letters [from, to). The tags of modified bases
 * (MM, ML, MN) are rewritten. Any other that counts letters is dropped, and so are those three if
 * they do not fit the read. Returns false if a tag was dropped. */
bool header_tags_append_cut(struct span header, struct span letters, size_t from, size_t to,
                            struct buffer *out);
