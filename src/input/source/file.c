/* A file, pipe or device as a stream. It is read, not mapped: a mapped file that is cut is a crash.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/platform.h"
#include "base/sizes.h"
#include "input/source/layers.h"

#define LONGEST_READ (1024 * MIB)

struct file {
    struct stream stream;
    struct stream_origin origin;
    int descriptor;
    bool borrowed;
    off_t first_size;
};

static bool is_ready(struct stream *stream, int milliseconds)
{
    struct pollfd wanted = {.fd = ((struct file *)stream)->descriptor, .events = POLLIN};
    return poll(&wanted, 1, milliseconds) != 0;
}

/* Files under /proc and /sys end short of their size too, but that size does not change. */
static bool has_shrunk(const struct file *file)
{
    struct stat status;
    return file->origin.done < file->origin.size &&
           (fstat(file->descriptor, &status) != 0 || status.st_size != file->first_size);
}

static size_t read_file(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct file *const file = (struct file *)stream;
    const uint64_t done = file->origin.done;
    ssize_t length = 0;
    while ((length = read(file->descriptor, target, size_min(capacity, LONGEST_READ))) < 0) {
        if (errno == EAGAIN)
            is_ready(stream, -1);
        else if (errno != EINTR)
            return stream_fail(stream, "byte %" PRIu64 ": %s", done, strerror(errno));
    }
    if (length == 0 && has_shrunk(file))
        return stream_fail(
            stream, "the file shrank while it was read, and ended at byte %" PRIu64 " of %" PRIu64,
            done, file->origin.size);
    atomic_store_explicit(&file->origin.done, done + (uint64_t)length, memory_order_relaxed);
    return (size_t)length;
}

static void release(struct stream *stream)
{
    const struct file *const file = (struct file *)stream;
    if (!file->borrowed && file->descriptor >= 0)
        close(file->descriptor);
}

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
        const off_t start = file->borrowed ? lseek(file->descriptor, 0, SEEK_CUR) : 0;
        file->first_size = status.st_size;
        if (start >= 0 && start < status.st_size)
            file->origin.size = (uint64_t)(status.st_size - start);
    }
    return true;
}

struct stream *file_open(const char *path, const char *name, struct fault *fault)
{
    static const struct stream_kind kind = {read_file, is_ready, release};
    struct file *file = stream_create(&kind, NULL, sizeof *file);
    file->stream.origin = &file->origin;
    file->origin.name = name;
    file->borrowed = strcmp(path, "-") == 0;
    file->descriptor = file->borrowed ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (examine(file, fault))
        return &file->stream;
    stream_close(&file->stream);
    return NULL;
}
