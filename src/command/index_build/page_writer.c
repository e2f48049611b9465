#include "index_build/page_writer.h"

#include "base/sizes.h"
#include "index/pages.h"

static void seal_page(struct page_writer *pages)
{
    const uint32_t checksum = page_checksum(pages->offset / INDEX_PAGE - 1, pages->page);
    buffer_append(&pages->writer.pending, pages->page, INDEX_PAGE);
    buffer_append(&pages->writer.pending, &checksum, sizeof checksum);
    if (writer_is_full(&pages->writer))
        pages->failed = !writer_flush(&pages->writer, pages->fault);
}

void page_writer_put(struct page_writer *pages, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length && !pages->failed;) {
        const size_t used = pages->offset % INDEX_PAGE;
        const size_t size = size_min(length - done, INDEX_PAGE - used);
        memcpy(pages->page + used, (const uint8_t *)bytes + done, size);
        done += size;
        pages->offset += size;
        if (pages->offset % INDEX_PAGE == 0)
            seal_page(pages);
    }
}

/* Writes zeros until `room_left` bytes remain before a multiple of `unit`. */
static void pad(struct page_writer *pages, size_t unit, size_t room_left)
{
    static const uint8_t zeros[INDEX_PAGE] = {0};
    page_writer_put(pages, zeros, (0 - pages->offset - room_left) % unit);
}

uint64_t page_writer_begin_section(struct page_writer *pages)
{
    pad(pages, INDEX_ALIGNMENT, 0);
    return pages->offset;
}

bool page_writer_end(struct page_writer *pages, struct stored_end end)
{
    pad(pages, INDEX_PAGE, sizeof end);
    end.size = pages->offset + sizeof end;
    end.mark = INDEX_END_MARK;
    page_writer_put(pages, &end, sizeof end);
    return !pages->failed && writer_flush(&pages->writer, pages->fault);
}
