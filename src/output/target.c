#include "output/target.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"

enum {
    MOST_LINKS = 40,
    MOST_TRIES = 1000,
    COPY_STEP = 1 << 20,
};

static bool fail(const struct target *target, struct fault *fault)
{
    return fault_set(fault, "%s: cannot write: %s", target->name, strerror(errno));
}

/* `name` in the folder of `path`. */
static char *path_beside(const char *path, const char *name)
{
    const char *const slash = strrchr(path, '/');
    struct buffer joined = {0};
    buffer_append(&joined, path, slash != NULL && name[0] != '/' ? (size_t)(slash + 1 - path) : 0);
    buffer_append(&joined, name, strlen(name) + 1);
    return (char *)joined.bytes;
}

/* Unlike realpath, this follows a link to a file that is not there yet. */
static char *follow_links(const char *path)
{
    char *place = memory_copy_string(path);
    char link[PATH_MAX];
    ssize_t length = 0;
    for (int links = 0; links < MOST_LINKS && (length = readlink(place, link, sizeof link - 1)) > 0;
         links++) {
        link[length] = '\0';
        char *const next = path_beside(place, link);
        free(place);
        place = next;
    }
    return place;
}

/* Creates a hidden file beside the target's place: empty if `descriptor` is given, else a name for
 * the target itself. Returns its path, or NULL. */
static char *create_hidden(const struct target *target, int *descriptor)
{
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        char name[64];
        if (snprintf(name, sizeof name, ".dnagrep-%ld-%d", (long)getpid(), tries) < 0)
            return NULL;
        char *const path = path_beside(target->place, name);
        if (descriptor != NULL
                ? (*descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) >= 0
                : platform_name_file(target->descriptor, path))
            return path;
        const int error = errno;
        free(path);
        errno = error;
        if (error != EEXIST)
            break;
    }
    return NULL;
}

static bool open_nameless(struct target *target, const char *path)
{
    if (target->exists && access(path, W_OK) != 0)
        return false;
    target->place = follow_links(path);
    char *const folder = path_beside(target->place, ".");
    target->descriptor = platform_open_nameless(folder);
    free(folder);
    target->linkable = target->descriptor >= 0;
    if (target->linkable)
        return true;
    char *const hidden = create_hidden(target, &target->descriptor);
    const bool opened = hidden != NULL && unlink(hidden) == 0;
    free(hidden);
    return opened;
}

/* These name a file that the shell has opened, perhaps to append to it. */
static bool names_descriptor(const char *path)
{
    const struct span name = span_of_string(path);
    return span_starts_with(name, "/dev/std") || span_starts_with(name, "/dev/fd/") ||
           span_starts_with(name, "/proc/self/fd/");
}

/* If a standard stream was closed, the file has taken its number, and would get what is meant for
 * that. */
static bool avoid_standard_streams(struct target *target)
{
    const int first = target->descriptor;
    if (first >= 0 && first <= STDERR_FILENO) {
        target->descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        close(first);
    }
    return target->descriptor >= 0;
}

bool target_open(struct target *target, const char *path, struct fault *fault)
{
    *target = (struct target){.name = path, .descriptor = -1};
    /* Past `ulimit -f`, a write should fail like any other. */
    (void)signal(SIGXFSZ, SIG_IGN);
    if (path == NULL || strcmp(path, "-") == 0) {
        *target = (struct target){"(standard output)", STDOUT_FILENO, .borrowed = true};
        target->exists = fstat(STDOUT_FILENO, &target->status) == 0;
        if (target->exists && S_ISFIFO(target->status.st_mode))
            platform_widen_pipe(STDOUT_FILENO);
        return target->exists || fail(target, fault);
    }
    target->exists = stat(path, &target->status) == 0;
    if (!target->exists && (errno != ENOENT || path[0] == '\0'))
        return fail(target, fault);
    if (!names_descriptor(path) && (!target->exists || S_ISREG(target->status.st_mode)))
        return (open_nameless(target, path) && avoid_standard_streams(target)) ||
               fail(target, fault);
    target->descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
    return avoid_standard_streams(target) || fail(target, fault);
}

static bool write_all(int descriptor, struct span bytes)
{
    while (bytes.length > 0) {
        const ssize_t length = write(descriptor, bytes.bytes, size_min(bytes.length, 1024 * MIB));
        struct pollfd wanted = {.fd = descriptor, .events = POLLOUT};
        if (length >= 0)
            bytes = span_slice(bytes, (size_t)length, bytes.length);
        else if (errno == EAGAIN ? poll(&wanted, 1, -1) < 0 && errno != EINTR : errno != EINTR)
            return false;
    }
    return true;
}

bool target_write(const struct target *target, struct span bytes, struct fault *fault)
{
    if (write_all(target->descriptor, bytes))
        return true;
    if (errno == EPIPE) {
        /* The signal was ignored or blocked; end as it would have ended us. */
        (void)signal(SIGPIPE, SIG_DFL);
        (void)raise(SIGPIPE);
        _exit(128 + SIGPIPE);
    }
    return fail(target, fault);
}

bool target_settle(const struct target *target, struct fault *fault)
{
    const int copy = dup(target->descriptor);
    return copy < 0 || close(copy) == 0 || fail(target, fault);
}

static bool copy_file(int from, int to)
{
    uint8_t *const bytes = memory_allocate(COPY_STEP, 1);
    ssize_t length = 0;
    for (off_t at = 0; (length = pread(from, bytes, COPY_STEP, at)) > 0; at += length) {
        if (!write_all(to, (struct span){bytes, (size_t)length}))
            break;
    }
    free(bytes);
    return close(to) == 0 && length == 0;
}

static bool put_in_place(const struct target *target, struct fault *fault)
{
    int copy = -1;
    char *hidden = target->linkable ? create_hidden(target, NULL) : NULL;
    if (hidden == NULL)
        hidden = create_hidden(target, &copy);
    if (hidden == NULL)
        return fail(target, fault);
    bool placed = copy < 0 || copy_file(target->descriptor, copy);
    /* Some file systems have no modes, which is no reason to lose the output. */
    if (placed && target->exists)
        (void)chmod(hidden, target->status.st_mode & 0777);
    placed = (placed && rename(hidden, target->place) == 0) || fail(target, fault);
    if (!placed)
        (void)unlink(hidden);
    free(hidden);
    return placed;
}

bool target_commit(const struct target *target, struct fault *fault)
{
    sigset_t all;
    sigset_t before;
    if (target->place == NULL)
        return true;
    /* For this moment the file has a name of its own, which an interrupt would leave behind. */
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    const bool placed = put_in_place(target, fault);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return placed;
}

void target_close(struct target *target)
{
    if (!target->borrowed && target->descriptor >= 0)
        close(target->descriptor);
    free(target->place);
}
