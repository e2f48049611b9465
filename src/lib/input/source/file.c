#include "input/source/file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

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
    off_t start; /* the file position at opening; standard input may be partly read already */
    off_t first_size;
    uint64_t offset;
};

static bool is_ready(struct stream *stream, int milliseconds)
{
    struct pollfd wanted = {.fd = ((struct file *)stream)->descriptor, .events = POLLIN};
    return poll(&wanted, 1, milliseconds) != 0;
}

/* Waits until a pipe has data, and returns true if the run is cancelled first. */
static bool is_cancelled(struct stream *stream)
{
    const struct stream_origin *const origin = stream->origin;
    while (!origin->regular && origin->cancelled != NULL &&
           !is_ready(stream, CANCEL_CHECK_MILLISECONDS)) {
        if (*origin->cancelled)
            return true;
    }
    return false;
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
    ssize_t length = 0;
    if (is_cancelled(stream))
        return stream_fail(stream, "byte %" PRIu64 ": the rest was not waited for", file->offset);
    while ((length = read(file->descriptor, target, size_min(capacity, LONGEST_READ))) < 0) {
        if (errno == EAGAIN)
            is_ready(stream, -1);
        else if (errno != EINTR)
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
    if (!file->borrowed && file->descriptor >= 0)
        close(file->descriptor);
}

static const struct stream_kind kind = {.read = read_file, .ready = is_ready, .release = release};

static bool examine(struct file *file, struct fault *fault)
{
    struct stat status;
    if (file->descriptor < 0 || fstat(file->descriptor, &status) != 0)
        return fault_set(fault, "%s: %s", file->origin.name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return fault_set(fault, "%s: Is a directory; name its files, or search them all with -r",
                         file->origin.name);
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

static struct stream *create(int descriptor, bool borrowed, const char *name, struct fault *fault)
{
    const int error = errno;
    struct file *file = stream_create(&kind, NULL, sizeof *file);
    file->stream.origin = &file->origin;
    file->origin.name = name;
    file->borrowed = borrowed;
    file->descriptor = descriptor;
    errno = error;
    if (examine(file, fault))
        return &file->stream;
    stream_close(&file->stream);
    return NULL;
}

struct stream *file_borrow(int descriptor, const char *name, struct fault *fault)
{
    return create(descriptor, true, name, fault);
}

struct stream *file_open(const char *path, const char *name, struct fault *fault)
{
    return strcmp(path, "-") == 0
               ? file_borrow(STDIN_FILENO, name, fault)
               : create(open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY), false, name, fault);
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
