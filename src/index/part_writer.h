/* Writes one part of an index: its letters, and their FM-index. */
#pragma once

#include "base/console.h"
#include "index/page_writer.h"

/* `part` comes with its start and its two lengths, and `text` with `sorted` letters, which are
 * overwritten. Takes four more bytes for each. */
void part_write(struct page_writer *pages, uint8_t *text, struct stored_part *part,
                struct console *console);
