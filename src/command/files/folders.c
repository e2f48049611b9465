#include "files/folders.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

bool folders_make_for(struct folders *folders, const char *file, struct fault *fault)
{
    char *const path = memory_copy_string(file);
    struct stat status;
    bool made = true;
    for (char *slash = strchr(path + 1, '/'); made && slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) == 0) {
            folders->paths =
                memory_grow(folders->paths, &folders->capacity, folders->count + 1, sizeof(char *));
            folders->paths[folders->count++] = memory_copy_string(path);
        } else {
            const int error = errno;
            made = stat(path, &status) == 0 ||
                   fault_set(fault, "%s: cannot make this folder: %s", path, strerror(error));
        }
        *slash = '/';
    }
    memory_free(path);
    return made;
}

void folders_remove_empty(struct folders *folders)
{
    while (folders->count > 0) {
        (void)rmdir(folders->paths[--folders->count]);
        memory_free(folders->paths[folders->count]);
    }
    memory_free(folders->paths);
}

char *folders_beside(const char *path, const char *name)
{
    const char *const slash = strrchr(path, '/');
    struct buffer joined = {0};
    buffer_append(&joined, path, slash != NULL && name[0] != '/' ? (size_t)(slash + 1 - path) : 0);
    buffer_append(&joined, name, strlen(name) + 1);
    return (char *)joined.bytes;
}

char *folders_full_path(const char *file)
{
    const char *const slash = strrchr(file, '/');
    char *const folder = folders_beside(file, ".");
    char *const real = realpath(folder, NULL);
    struct buffer full = {0};
    buffer_append_format(&full, "%s/%s", real != NULL ? real : folder,
                         slash != NULL ? slash + 1 : file);
    buffer_append_byte(&full, 0);
    memory_free(folder);
    free(real);
    return (char *)full.bytes;
}
