#include "base/platform.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/sizes.h"

static size_t processors_online(void)
{
    const long count = sysconf(_SC_NPROCESSORS_ONLN);
    return count > 0 ? (size_t)count : 1;
}

#ifdef __linux__

#include <sched.h>
#include <sys/mman.h>

enum {
    LINE_SIZE = 1024,
    PIPE_SIZE = 1 << 20,
};

/* The file's first line, or an empty string. */
static void read_line(const char *folder, const char *name, char line[LINE_SIZE])
{
    char path[2 * LINE_SIZE];
    const int descriptor = snprintf(path, sizeof path, "%s/%s", folder, name) > 0
                               ? open(path, O_RDONLY | O_CLOEXEC)
                               : -1;
    const ssize_t length = descriptor >= 0 ? read(descriptor, line, LINE_SIZE - 1) : 0;
    line[length > 0 ? length : 0] = '\0';
    line[strcspn(line, "\n")] = '\0';
    if (descriptor >= 0)
        close(descriptor);
}

static size_t processors_in(const char *quota_text, const char *period_text)
{
    const long quota = strtol(quota_text, NULL, 10);
    const long period = strtol(period_text, NULL, 10);
    return quota > 0 && period > 0 ? size_divide_up((size_t)quota, (size_t)period) : SIZE_MAX;
}

/* A group's quota also binds the groups within it. */
static size_t processors_by_quota(void)
{
    static const char root[] = "/sys/fs/cgroup";
    char line[LINE_SIZE];
    char folder[sizeof root + LINE_SIZE];
    read_line("/proc/self", "cgroup", line);
    if (strncmp(line, "0::", 3) != 0 ||
        snprintf(folder, sizeof folder, "%s%s", root, line + 3) < 0) {
        read_line(root, "cpu/cpu.cfs_quota_us", line);
        read_line(root, "cpu/cpu.cfs_period_us", folder);
        return processors_in(line, folder);
    }
    size_t most = SIZE_MAX;
    for (; strlen(folder) >= sizeof root - 1; *strrchr(folder, '/') = '\0') {
        read_line(folder, "cpu.max", line);
        most = size_min(most, processors_in(line, line + strcspn(line, " ")));
    }
    return most;
}

unsigned platform_processors(void)
{
    cpu_set_t allowed;
    const size_t count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                             ? (size_t)CPU_COUNT(&allowed)
                             : processors_online();
    return (unsigned)(count > 1 ? size_min(count, processors_by_quota()) : 1);
}

int platform_open_nameless(const char *folder)
{
    if (access("/proc/self/fd", X_OK) != 0)
        return -1;
    return open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
}

bool platform_name_file(int descriptor, const char *path)
{
    char link[LINE_SIZE];
    return snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor) > 0 &&
           linkat(AT_FDCWD, link, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

void platform_widen_pipe(int descriptor)
{
    (void)fcntl(descriptor, F_SETPIPE_SZ, PIPE_SIZE);
}

void platform_prefer_huge_pages(void *memory, size_t size)
{
    const size_t huge_page = PLATFORM_HUGE_PAGE;
    const size_t before = (0 - (uintptr_t)memory) % huge_page;
    if (size >= before + huge_page)
        (void)madvise((char *)memory + before, (size - before) / huge_page * huge_page,
                      MADV_HUGEPAGE);
}

const void *platform_find_last(const void *bytes, int byte, size_t length)
{
    return length > 0 ? memrchr(bytes, byte, length) : NULL;
}

#else

unsigned platform_processors(void)
{
    return (unsigned)processors_online();
}

int platform_open_nameless(const char *folder)
{
    (void)folder;
    return -1;
}

bool platform_name_file(int descriptor, const char *path)
{
    (void)descriptor;
    (void)path;
    return false;
}

void platform_widen_pipe(int descriptor)
{
    (void)descriptor;
}

void platform_prefer_huge_pages(void *memory, size_t size)
{
    (void)memory;
    (void)size;
}

const void *platform_find_last(const void *bytes, int byte, size_t length)
{
    for (const unsigned char *const all = bytes; length > 0; length--) {
        if (all[length - 1] == byte)
            return all + length - 1;
    }
    return NULL;
}

#endif
