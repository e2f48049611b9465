#include "base/cgroup.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/sizes.h"

enum {
    FILE_SIZE = 8192,
};

/* A file that cannot be read gives an empty string. */
static void read_file(const char *folder, const char *name, char text[FILE_SIZE])
{
    char path[2 * PATH_MAX];
    const int descriptor = snprintf(path, sizeof path, "%s/%s", folder, name) > 0
                               ? open(path, O_RDONLY | O_CLOEXEC)
                               : -1;
    const ssize_t length = descriptor >= 0 ? read(descriptor, text, FILE_SIZE - 1) : 0;
    text[length > 0 ? length : 0] = '\0';
    if (descriptor >= 0)
        close(descriptor);
}

static size_t processors_of_group(const char *folder, bool version_1)
{
    char text[FILE_SIZE];
    char *after = NULL;
    read_file(folder, version_1 ? "cpu.cfs_quota_us" : "cpu.max", text);
    const long quota = strtol(text, &after, 10);
    if (version_1)
        read_file(folder, "cpu.cfs_period_us", text);
    const long period = strtol(version_1 ? text : after, NULL, 10);
    return quota > 0 && period > 0 ? size_divide_up((size_t)quota, (size_t)period) : SIZE_MAX;
}

/* Returns the smallest quota of the group and its ancestors, since a quota also binds the groups
 * below it. A missing folder is no error: a container may see only the top of the hierarchy. */
static size_t processors_along(const char *root, const char *group, bool version_1)
{
    char folder[PATH_MAX];
    const int length = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%s", root,
                                version_1 ? "/cpu" : "", group);
    size_t most = SIZE_MAX;
    if (length < 0 || (size_t)length >= sizeof folder)
        return most;
    for (const size_t top = (size_t)length - strlen(group); strlen(folder) >= top;
         *strrchr(folder, '/') = '\0')
        most = size_min(most, processors_of_group(folder, version_1));
    return most;
}

static bool lists_cpu(char *controllers)
{
    for (const char *name = NULL; (name = strsep(&controllers, ",")) != NULL;) {
        if (strcmp(name, "cpu") == 0)
            return true;
    }
    return false;
}

/* Each line of /proc/self/cgroup is NUMBER:CONTROLLERS:GROUP. In the line for cgroup version 2,
 * CONTROLLERS is empty. */
size_t cgroup_processors(const char *root)
{
    char text[FILE_SIZE];
    size_t most = SIZE_MAX;
    read_file(root, "proc/self/cgroup", text);
    for (char *rest = text, *line = NULL; (line = strsep(&rest, "\n")) != NULL;) {
        strsep(&line, ":");
        char *const controllers = strsep(&line, ":");
        if (line == NULL || line[0] != '/')
            continue;
        const bool version_1 = controllers[0] != '\0';
        if (!version_1 || lists_cpu(controllers))
            most = size_min(most, processors_along(root, line, version_1));
    }
    return most;
}
