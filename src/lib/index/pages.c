#include "index/pages.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdalign.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "input/source/file.h"
#include "input/source/source.h"

#define REBUILD "; make it again with --build-index"

enum {
    PAGES_PER_READ = 16,
    FEWEST_UNKEPT_PAGES = 3,
    MOST_PAGES_CHECKED_AT_ONCE = 256, /* a file this small is checked whole when it is opened */
};

uint32_t page_checksum(uint64_t number, const uint8_t page[INDEX_PAGE])
{
    return (uint32_t)crc32(crc32(0, (const uint8_t *)&number, sizeof number), page, INDEX_PAGE);
}

static void fail(struct pages *pages, const struct fault *fault)
{
    pthread_mutex_lock(&pages->lock);
    if (!pages->failed)
        pages->fault = *fault;
    pages->failed = true;
    pthread_mutex_unlock(&pages->lock);
}

void pages_reject(struct pages *pages, const char *what)
{
    struct fault fault;
    fault_set(&fault, "%s: the index is corrupt in its %s" REBUILD, pages->path, what);
    fail(pages, &fault);
}

bool pages_sound(struct pages *pages, struct fault *fault)
{
    if (!pages->failed)
        return true;
    *fault = pages->fault;
    return false;
}

static bool read_checked(const struct pages *pages, uint64_t first, size_t count, uint8_t *stored,
                         struct fault *fault)
{
    const uint64_t offset = first * INDEX_STORED_PAGE;
    if (first >= pages->count || count > pages->count - first)
        return fault_set(fault, "%s: the index is corrupt: it points past its end" REBUILD,
                         pages->path);
    const ssize_t length =
        pread(pages->descriptor, stored, count * INDEX_STORED_PAGE, (off_t)offset);
    if (length != (ssize_t)(count * INDEX_STORED_PAGE))
        return fault_set(fault, "%s: byte %" PRIu64 ": %s", pages->path, offset,
                         length < 0 ? strerror(errno) : "the index shrank while it was read");
    for (size_t page = 0; page < count; page++, stored += INDEX_STORED_PAGE) {
        const uint32_t checksum = page_checksum(first + page, stored);
        if (memcmp(&checksum, stored + INDEX_PAGE, sizeof checksum) != 0)
            return fault_set(fault,
                             "%s: byte %" PRIu64 ": the index is corrupt: wrong checksum" REBUILD,
                             pages->path, offset + page * INDEX_STORED_PAGE);
    }
    return true;
}

static bool read_pages(struct pages *pages, uint64_t first, size_t count, uint8_t *stored)
{
    struct fault fault;
    if (pages->failed)
        return false;
    if (read_checked(pages, first, count, stored, &fault))
        return true;
    fail(pages, &fault);
    return false;
}

/* Two threads may load the same page at once. The first to publish it wins, and the other frees its
 * copy. */
const uint8_t *pages_load(struct pages *pages, uint64_t number)
{
    static const alignas(INDEX_ALIGNMENT) uint8_t zeros[INDEX_PAGE] = {0};
    if (pages->failed)
        return zeros;
    uint8_t *page = memory_aligned(INDEX_STORED_PAGE, 1);
    uint8_t *earlier = NULL;
    const bool read = read_pages(pages, number, 1, page);
    if (read && atomic_compare_exchange_strong(&pages->held[number], &earlier, page))
        return page;
    memory_free(page);
    return read ? earlier : zeros;
}

void pages_copy(struct pages *pages, uint64_t offset, size_t length, void *target)
{
    uint8_t stored[PAGES_PER_READ * INDEX_STORED_PAGE];
    const bool keep = length < FEWEST_UNKEPT_PAGES * INDEX_PAGE;
    bool read = false;
    for (size_t done = 0, page = 0; done < length; page = (page + 1) % PAGES_PER_READ) {
        const uint64_t at = offset + done;
        const size_t used = at % INDEX_PAGE;
        const size_t size = size_min(length - done, INDEX_PAGE - used);
        if (!keep && page == 0) {
            const size_t count = size_divide_up(used + length - done, INDEX_PAGE);
            read = read_pages(pages, at / INDEX_PAGE, size_min(count, PAGES_PER_READ), stored);
        }
        memcpy((uint8_t *)target + done,
               read ? stored + page * INDEX_STORED_PAGE + used : pages_at(pages, at), size);
        done += size;
    }
}

static bool check_start(const struct pages *pages, uint64_t size, struct fault *fault)
{
    struct stored_start start = {.version = INDEX_VERSION};
    const ssize_t length = pread(pages->descriptor, &start, sizeof start, 0);
    if (length < 0)
        return fault_set(fault, "%s: %s", pages->path, strerror(errno));
    if (memcmp(start.magic, INDEX_MAGIC, size_min((size_t)length, sizeof start.magic)) != 0)
        return fault_set(fault, "%s: this is not a dnagrep index; make one with --build-index FILE",
                         pages->path);
    if (start.version != INDEX_VERSION)
        return fault_set(fault,
                         "%s: this index has format version %" PRIu32 ", and this dnagrep reads "
                         "only version %d; use a newer dnagrep, or --build-index again",
                         pages->path, start.version, INDEX_VERSION);
    return (size > 0 && size % INDEX_STORED_PAGE == 0) ||
           fault_set(fault, "%s: byte %" PRIu64 ": the index is truncated" REBUILD, pages->path,
                     size);
}

bool pages_open(struct pages *pages, const char *path, struct fault *fault)
{
    struct stat status;
    *pages = (struct pages){.path = path, .lock = PTHREAD_MUTEX_INITIALIZER};
    pages->descriptor = ledger_adopt_descriptor(
        strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                               : open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    if (pages->descriptor < 0 || fstat(pages->descriptor, &status) != 0)
        return file_fail_to_open(path, errno, fault);
    if (!S_ISREG(status.st_mode))
        return fault_set(fault, "%s: an index must be a regular file, as it is read out of order",
                         path);
    if (!check_start(pages, (uint64_t)status.st_size, fault))
        return false;
    pages->count = (uint64_t)status.st_size / INDEX_STORED_PAGE;
    pages->held = memory_zeroed(pages->count, sizeof *pages->held);
    const uint64_t checked = pages->count <= MOST_PAGES_CHECKED_AT_ONCE ? pages->count : 1;
    for (uint64_t number = 0; number < checked; number++)
        pages_load(pages, number);
    return pages_sound(pages, fault);
}

void pages_close(struct pages *pages)
{
    for (uint64_t number = 0; number < pages->count; number++)
        memory_free(atomic_load_explicit(&pages->held[number], memory_order_relaxed));
    memory_free((void *)pages->held);
    ledger_close(pages->descriptor);
}
