/* Writes one part of an index: its letters, and their FM-index. */
#pragma once

#include "console/console.h"
#include "index_build/page_writer.h"

/* The caller sets the part's `start`, `letters` and `sorted`, and zeroes the rest, which this fills
 * in. `text` holds `sorted` letters, and is overwritten. Sorting allocates four bytes a letter. */
void part_write(struct page_writer *pages, uint8_t *text, struct stored_part *part,
                struct console *console);
