#include "input/source/file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/ledger.h"
#include "base/platform.h"
#include "base/sizes.h"

#define LONGEST_READ (1024 * MIB)

enum {
    CANCEL_CHECK_MILLISECONDS = 20,
};

struct file {
    struct stream stream;
    struct stream_origin origin;
    int descriptor;
    bool borrowed;
    bool stoppable;
    off_t start; /* the file position at opening; standard input may be partly read already */
    off_t first_size;
    uint64_t offset;
};

static bool is_ready(struct stream *stream, int milliseconds)
{
    struct pollfd wanted = {.fd = ((struct file *)stream)->descriptor, .events = POLLIN};
    const int count = poll(&wanted, 1, milliseconds);
    return count > 0 || (count < 0 && errno != EINTR);
}

/* Waits until a read would not block. Returns false if the run is cancelled first. */
static bool await_bytes(struct stream *stream)
{
    const atomic_bool *const cancelled = stream->origin->cancelled;
    while (!is_ready(stream, cancelled != NULL ? CANCEL_CHECK_MILLISECONDS : -1)) {
        if (cancelled != NULL && *cancelled)
            return false;
    }
    return true;
}

/* Whether to go on and read. A read of a FIFO that has had no writer would seem to be its end, so
 * that must be waited for even if nothing can cancel the wait. */
static bool may_read(struct file *file)
{
    const atomic_bool *const cancelled = file->origin.cancelled;
    if (file->stoppable && cancelled != NULL && *cancelled)
        return false;
    return file->origin.regular || (cancelled == NULL && !file->stoppable) ||
           await_bytes(&file->stream);
}

/* At the end of the file: whether it ended early because it was truncated. Files under /proc and
 * /sys also end short of their stated size, but that size does not change. */
static bool has_shrunk(const struct file *file)
{
    struct stat status;
    return file->offset < file->origin.size &&
           (fstat(file->descriptor, &status) != 0 || status.st_size != file->first_size);
}

static size_t read_file(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct file *const file = (struct file *)stream;
    ssize_t length = -1;
    for (bool wanted = may_read(file); length < 0;) {
        if (!wanted)
            return stream_fail(stream, "byte %" PRIu64 ": the rest was not waited for",
                               file->offset);
        length = read(file->descriptor, target, size_min(capacity, LONGEST_READ));
        if (length < 0 && errno == EAGAIN)
            wanted = await_bytes(stream);
        else if (length < 0 && errno != EINTR)
            return stream_fail(stream, "byte %" PRIu64 ": %s", file->offset, strerror(errno));
    }
    if (length == 0 && has_shrunk(file))
        return stream_fail(
            stream, "the file shrank while it was read, and ended at byte %" PRIu64 " of %" PRIu64,
            file->offset, file->origin.size);
    file->offset += (uint64_t)length;
    atomic_store_explicit(&file->origin.done, file->offset, memory_order_relaxed);
    return (size_t)length;
}

static void release(struct stream *stream)
{
    const struct file *const file = (struct file *)stream;
    if (!file->borrowed)
        ledger_close(file->descriptor);
}

static const struct stream_kind kind = {.read = read_file, .ready = is_ready, .release = release};

bool file_fail_to_open(const char *name, int error, struct fault *fault)
{
    fault_set(fault, "%s: %s", name,
              error == EISDIR ? "Is a directory; name its files, or search them all with -r"
                              : strerror(error));
    fault->error_number = error;
    return false;
}

static bool examine(struct file *file, struct fault *fault)
{
    struct stat status;
    if (fstat(file->descriptor, &status) != 0)
        return file_fail_to_open(file->origin.name, errno, fault);
    if (S_ISDIR(status.st_mode))
        return file_fail_to_open(file->origin.name, EISDIR, fault);
    if (S_ISFIFO(status.st_mode))
        platform_widen_pipe(file->descriptor);
    file->origin.regular = S_ISREG(status.st_mode);
    if (file->origin.regular) {
        file->start = file->borrowed ? lseek(file->descriptor, 0, SEEK_CUR) : 0;
        file->first_size = status.st_size;
        if (file->start >= 0 && file->start < status.st_size)
            file->origin.size = (uint64_t)(status.st_size - file->start);
    }
    return true;
}

/* Work under a ledger is for the library's caller, who may stop it at any time and waits for that.
 */
static bool is_stoppable(void)
{
    return ledger_current().ledger != NULL;
}

static struct stream *create(int descriptor, bool borrowed, const char *name, struct fault *fault)
{
    struct file *file = stream_create(&kind, NULL, sizeof *file);
    file->stream.origin = &file->origin;
    file->origin.name = name;
    file->borrowed = borrowed;
    file->descriptor = descriptor;
    file->stoppable = is_stoppable();
    if (examine(file, fault))
        return &file->stream;
    stream_close(&file->stream);
    return NULL;
}

struct stream *file_borrow(int descriptor, const char *name, struct fault *fault)
{
    return create(descriptor, true, name, fault);
}

/* Opening a FIFO waits for a writer, and nothing can cancel that. On Linux, poll can do the waiting
 * instead; elsewhere it may take a FIFO that has had no writer for one that has ended. */
static bool is_left_to_poll(const char *path)
{
#ifdef __linux__
    struct stat status;
    return is_stoppable() && stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
#else
    (void)path;
    return false;
#endif
}

struct stream *file_open(const char *path, const char *name, struct fault *fault)
{
    if (strcmp(path, "-") == 0)
        return file_borrow(STDIN_FILENO, name, fault);
    const int descriptor =
        open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | (is_left_to_poll(path) ? O_NONBLOCK : 0));
    if (descriptor >= 0)
        return create(ledger_adopt_descriptor(descriptor), false, name, fault);
    file_fail_to_open(name, errno, fault);
    return NULL;
}

bool file_can_seek(const struct stream *stream)
{
    return stream->kind == &kind && stream->origin->size > 0 && !stream->failed;
}

uint64_t file_offset(const struct stream *stream)
{
    return ((const struct file *)stream)->offset - stream_peeked_length(stream);
}

void file_seek(struct stream *stream, uint64_t offset)
{
    struct file *const file = (struct file *)stream;
    stream_skip(stream, stream_peeked_length(stream));
    file->offset = offset;
    if (lseek(file->descriptor, file->start + (off_t)offset, SEEK_SET) < 0)
        stream_fail(stream, "byte %" PRIu64 ": %s", offset, strerror(errno));
    stream->ended = stream->failed;
}

size_t file_read_at(const struct stream *stream, uint64_t offset, uint8_t *target, size_t length)
{
    const struct file *const file = (const struct file *)stream;
    size_t done = 0;
    while (done < length) {
        const ssize_t more =
            pread(file->descriptor, target + done, size_min(length - done, LONGEST_READ),
                  file->start + (off_t)(offset + done));
        if (more > 0)
            done += (size_t)more;
        else if (more == 0 || errno != EINTR)
            break;
    }
    return done;
}
