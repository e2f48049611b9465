/* Writes an index's contents as pages with checksums. */
#pragma once

#include "base/buffer.h"
#include "files/writer.h"
#include "index/layout.h"

/* Set `writer.sink` and `fault`, and zero the rest. After a fault it writes nothing. */
struct page_writer {
    struct writer writer;
    struct fault *fault;
    bool failed;
    uint64_t offset;
    uint8_t page[INDEX_PAGE];
};

void page_writer_put(struct page_writer *pages, const void *bytes, size_t length);

/* Pads with zeros up to a new section, and returns its offset. */
uint64_t page_writer_begin_section(struct page_writer *pages);

/* Fills in the size and the mark of `end`, writes it at the end of the last page, and flushes. */
bool page_writer_end(struct page_writer *pages, struct stored_end end);
