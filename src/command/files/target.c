/* Makes an output file appear whole or not at all. The bytes go to a temporary file in the folder
 * of the final path, which is then renamed over that path in one atomic step. Where the system
 * allows, the temporary file has no name, so it vanishes however the process ends. Elsewhere it has
 * a hidden name from the start, and a janitor process removes it if dnagrep dies.
 *
 * For example, process 123 writes to hits.tsv, a link to the existing file runs/7.tsv:
 *
 *     target_open     follows the link, and opens a nameless file in runs/
 *     target_write    writes to that file; runs/7.tsv is untouched
 *     target_settle   syncs the file to disk, since it will replace another
 *     target_stage    gives it the old file's owner and mode, and a hidden name in runs/
 *     commit_run      renames it to runs/7.tsv
 *
 * The link hits.tsv stays, and now leads to the new contents.
 *
 * Invariants:
 * - `final_path` is set exactly when the file is written aside. Standard output, devices, FIFOs and
 *   names of descriptors such as /dev/fd/3 are written directly, and need no commit.
 * - Nothing at `final_path` changes before the commit, and target_close leaves no temporary file.
 * - A descriptor that is opened here never keeps the number of a standard stream. */
#include "files/target.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/platform.h"
#include "base/sizes.h"
#include "console/interrupts.h"

char *target_path_beside(const char *path, const char *name)
{
    const char *const slash = strrchr(path, '/');
    struct buffer joined = {0};
    buffer_append(&joined, path, slash != NULL && name[0] != '/' ? (size_t)(slash + 1 - path) : 0);
    buffer_append(&joined, name, strlen(name) + 1);
    return (char *)joined.bytes;
}

char *target_full_path(const char *file)
{
    const char *const slash = strrchr(file, '/');
    char *const folder = target_path_beside(file, ".");
    char *const real = realpath(folder, NULL);
    struct buffer full = {0};
    buffer_append_format(&full, "%s/%s", real != NULL ? real : folder,
                         slash != NULL ? slash + 1 : file);
    buffer_append_byte(&full, 0);
    memory_free(folder);
    free(real);
    return (char *)full.bytes;
}

enum {
    MOST_LINKS = 40,
    MOST_TRIES = 1000,
};

static bool fail(const struct target *target, struct fault *fault)
{
    return fault_set(fault, "%s: cannot write: %s", target->name, strerror(errno));
}

/* The descriptor that a name such as /dev/stdout stands for, or -1. */
static int descriptor_named(const char *path)
{
    static const char *const streams[] = {"/dev/stdin", "/dev/stdout", "/dev/stderr"};
    for (size_t index = 0; index < COUNT_OF(streams); index++) {
        if (strcmp(path, streams[index]) == 0)
            return (int)index;
    }
    const struct span name = span_of_string(path);
    if (!span_starts_with(name, "/dev/fd/") && !span_starts_with(name, "/proc/self/fd/"))
        return -1;
    char *end = NULL;
    const char *const digits = strrchr(path, '/') + 1;
    const long number = strtol(digits, &end, 10);
    return end > digits && *end == '\0' && number <= INT_MAX ? (int)number : -1;
}

/* Returns the path that symbolic links lead to, which the caller frees. Unlike realpath, this
 * follows a link to a file that does not exist yet, and stops at the name of a descriptor. */
static char *follow_links(const char *path)
{
    char *final_path = memory_copy_string(path);
    char link[PATH_MAX];
    ssize_t length = 0;
    for (int links = 0; links < MOST_LINKS && descriptor_named(final_path) < 0 &&
                        (length = readlink(final_path, link, sizeof link - 1)) > 0;
         links++) {
        link[length] = '\0';
        char *const next = target_path_beside(final_path, link);
        memory_free(final_path);
        final_path = next;
    }
    return final_path;
}

/* A file that will replace another stays private until it is given the old file's owner and
 * mode. */
static mode_t first_mode(const struct target *target)
{
    return target->exists ? 0600 : 0666;
}

/* Opens a new file under an unused hidden name in the folder of the final path. Returns its
 * path, or NULL. */
static char *create_hidden(struct target *target)
{
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        char name[64];
        if (snprintf(name, sizeof name, ".dnagrep-%ld-%d", (long)getpid(), tries) < 0)
            return NULL;
        char *const path = target_path_beside(target->final_path, name);
        target->descriptor = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, first_mode(target));
        if (target->descriptor >= 0)
            return path;
        const int error = errno;
        memory_free(path);
        errno = error;
        if (error != EEXIST)
            break;
    }
    return NULL;
}

static void remove_hidden(const void *path, unsigned steps)
{
    (void)steps;
    (void)unlink(path);
}

/* Opens the temporary file. A rename would replace even a read-only file, so permission to write
 * the old file is checked first. */
static bool open_aside(struct target *target, bool nameless)
{
    if (target->exists && access(target->final_path, W_OK) != 0)
        return false;
    char *const folder = target_path_beside(target->final_path, ".");
    target->descriptor = nameless ? platform_open_nameless(folder) : -1;
    memory_free(folder);
    if (target->descriptor >= 0)
        return true;
    target->hidden = create_hidden(target);
    return target->hidden != NULL && janitor_start(&target->janitor, remove_hidden, target->hidden);
}

/* If a standard stream was closed, the new descriptor may have taken its number, and would then get
 * whatever is written to that stream. This moves it to a higher number. */
static bool avoid_standard_streams(struct target *target)
{
    const int first = target->descriptor;
    if (first >= 0 && first <= STDERR_FILENO) {
        target->descriptor = fcntl(first, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        close(first);
    }
    return target->descriptor >= 0;
}

static bool open_target(struct target *target, const char *path, bool nameless, struct fault *fault)
{
    *target = (struct target){.name = path, .descriptor = -1};
    /* A write past `ulimit -f` should fail with a message, rather than kill the process. */
    (void)signal(SIGXFSZ, SIG_IGN);
    if (path == NULL || strcmp(path, "-") == 0) {
        *target = (struct target){
            .name = "(standard output)", .descriptor = STDOUT_FILENO, .borrowed = true};
        target->exists = fstat(STDOUT_FILENO, &target->status) == 0;
        if (target->exists && S_ISFIFO(target->status.st_mode))
            platform_widen_pipe(STDOUT_FILENO);
        return target->exists || fail(target, fault);
    }
    target->exists = stat(path, &target->status) == 0;
    if (!target->exists && (errno != ENOENT || path[0] == '\0'))
        return fail(target, fault);
    char *const final_path = follow_links(path);
    /* A descriptor such as /dev/stdout is duplicated, not opened again: the shell may have opened
     * it for appending, or it may be a socket, which cannot be opened by name. */
    const int descriptor = descriptor_named(final_path);
    if (descriptor < 0 && (!target->exists || S_ISREG(target->status.st_mode))) {
        target->final_path = final_path;
        return (open_aside(target, nameless) && avoid_standard_streams(target)) ||
               fail(target, fault);
    }
    memory_free(final_path);
    target->descriptor = descriptor >= 0 ? fcntl(descriptor, F_DUPFD_CLOEXEC, 0)
                                         : open(path, O_WRONLY | O_APPEND | O_CLOEXEC | O_NOCTTY);
    return avoid_standard_streams(target) || fail(target, fault);
}

bool target_open(struct target *target, const char *path, struct fault *fault)
{
    return open_target(target, path, true, fault);
}

bool target_open_named(struct target *target, const char *path, struct fault *fault)
{
    return open_target(target, path, false, fault);
}

bool target_is_file(const struct target *target, const struct stat *status)
{
    return target->exists && S_ISREG(status->st_mode) && target->status.st_dev == status->st_dev &&
           target->status.st_ino == status->st_ino;
}

bool target_input_status(const char *path, struct stat *status)
{
    return (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, status) : stat(path, status)) == 0;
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
    /* SIGPIPE was ignored or blocked, so end the process as that signal would have. */
    if (errno == EPIPE)
        unwritten_die_of(SIGPIPE);
    return fail(target, fault);
}

bool target_settle(const struct target *target, struct fault *fault)
{
    /* Without this, a power cut could leave neither the old file nor the new. */
    if (target->final_path != NULL && target->exists && fsync(target->descriptor) != 0 &&
        errno != EINVAL)
        return fail(target, fault);
    /* Some file systems report write errors only on close. Closing a duplicate collects them, and
     * keeps the file open for the commit. */
    const int copy = dup(target->descriptor);
    return copy < 0 || close(copy) == 0 || fail(target, fault);
}

/* Copies the old file's owner and mode as far as possible. Only root can give a file away and some
 * file systems have no modes, so failures are ignored. If the group cannot be kept, the new group
 * gets no permission that everyone else lacks. */
static void inherit_owner_and_mode(const struct target *target)
{
    const struct stat *const old = &target->status;
    mode_t mode = old->st_mode & 0777;
    if (fchown(target->descriptor, old->st_uid, old->st_gid) != 0 &&
        fchown(target->descriptor, (uid_t)-1, old->st_gid) != 0)
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    (void)fchmod(target->descriptor, mode);
}

bool target_stage(const struct target *target, const char *path, struct fault *fault)
{
    if (target->exists)
        inherit_owner_and_mode(target);
    return (target->hidden != NULL ? rename(target->hidden, path) == 0
                                   : platform_name_file(target->descriptor, path)) ||
           fail(target, fault);
}

void target_close(struct target *target)
{
    if (!target->borrowed && target->descriptor >= 0)
        close(target->descriptor);
    if (target->hidden != NULL)
        (void)unlink(target->hidden);
    janitor_finish(&target->janitor);
    memory_free(target->hidden);
    memory_free(target->final_path);
}
