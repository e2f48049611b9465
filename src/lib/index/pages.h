/* Reads an index's contents a page at a time, as they are needed, and checks each as it comes in.
 * After a fault reads give zeros, so callers need only ask pages_sound before they use a result.
 * Any thread may read. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

#include "base/fault.h"
#include "index/layout.h"

struct pages {
    const char *path;
    int descriptor;
    uint64_t count;
    _Atomic(uint8_t *) *held; /* by page number; NULL until the page is loaded */
    atomic_bool failed;
    pthread_mutex_t lock; /* guards the fault */
    struct fault fault;
};

/* Checks the magic number, the version and the size. Call pages_close even if this fails. */
bool pages_open(struct pages *pages, const char *path, struct fault *fault);
void pages_close(struct pages *pages);

const uint8_t *pages_load(struct pages *pages, uint64_t number);

/* Points to an item that lies within one page, and loads the page if need be. The pointer is valid
 * until pages_close. */
static inline const void *pages_at(struct pages *pages, uint64_t offset)
{
    const uint64_t number = offset / INDEX_PAGE;
    const uint8_t *page = number < pages->count
                              ? atomic_load_explicit(&pages->held[number], memory_order_acquire)
                              : NULL;
    return (page != NULL ? page : pages_load(pages, number)) + offset % INDEX_PAGE;
}

/* Copies any range of the contents. The pages of a long range are not kept, so that a scan does not
 * fill the memory. */
void pages_copy(struct pages *pages, uint64_t offset, size_t length, void *target);

/* Marks the index corrupt in its `what`, for contents that pass their checksums but make no
 * sense. */
void pages_reject(struct pages *pages, const char *what);
bool pages_sound(struct pages *pages, struct fault *fault);

/* The checksum covers the page's number too, so that a page in the wrong place is detected. */
uint32_t page_checksum(uint64_t number, const uint8_t page[INDEX_PAGE]);
