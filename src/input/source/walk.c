/* As in grep -r, a link is followed only if it is an operand, so links cannot form a loop. Devices,
 * FIFOs and our own index files are passed over within a directory. */
#include "input/source/walk.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/names.h"

struct walk {
    const char *const *operands;
    size_t count;
    size_t next;
    bool recursive;
    char **found; /* a stack of paths within directories, the next one on top */
    size_t found_count;
    size_t found_capacity;
};

struct walk *walk_open(const char *const *operands, size_t count, bool recursive)
{
    static const char *const standard_input[] = {"-"};
    struct walk *walk = memory_zeroed(1, sizeof *walk);
    walk->operands = count > 0 ? operands : recursive ? NULL : standard_input;
    walk->count = count > 0 ? count : 1;
    walk->recursive = recursive;
    return walk;
}

static bool is_directory(const char *operand)
{
    struct stat status;
    return strcmp(operand, "-") != 0 && stat(operand, &status) == 0 && S_ISDIR(status.st_mode);
}

bool walk_has_several(const struct walk *walk)
{
    return walk->count > 1 ||
           (walk->recursive && (walk->operands == NULL || is_directory(walk->operands[0])));
}

static void push_entry(struct walk *walk, const char *folder, const char *name)
{
    struct buffer path = {0};
    /* A file that is named "-" is not standard input. */
    buffer_append_string(&path, folder != NULL ? folder : strcmp(name, "-") == 0 ? "." : "");
    if (path.length > 0 && path.bytes[path.length - 1] != '/')
        buffer_append_byte(&path, '/');
    buffer_append(&path, name, strlen(name) + 1);
    walk->found =
        memory_grow(walk->found, &walk->found_capacity, walk->found_count + 1, sizeof(char *));
    walk->found[walk->found_count++] = (char *)path.bytes;
}

static int compare_backward(const void *left, const void *right)
{
    return strcmp(*(char *const *)right, *(char *const *)left);
}

/* NULL is the working directory, whose entries get no prefix. */
static bool list_folder(struct walk *walk, const char *folder, struct fault *fault)
{
    const char *const name = folder != NULL ? folder : ".";
    DIR *const listing = opendir(name);
    if (listing == NULL)
        return fault_set(fault, "%s: %s", name, strerror(errno));
    const size_t first = walk->found_count;
    const struct dirent *entry = NULL;
    for (errno = 0; (entry = readdir(listing)) != NULL; errno = 0) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            push_entry(walk, folder, entry->d_name);
    }
    const int error = errno;
    closedir(listing);
    if (walk->found_count > first)
        qsort(walk->found + first, walk->found_count - first, sizeof(char *), compare_backward);
    return error == 0 || fault_set(fault, "%s: %s", name, strerror(error));
}

/* Returns WALK_END if the entry is no file to search. */
static enum walk_result take_found(struct walk *walk, char **path, struct fault *fault)
{
    char *const found = walk->found[--walk->found_count];
    struct stat status;
    bool sound = lstat(found, &status) == 0;
    if (!sound) {
        fault_set(fault, "%s: %s", found, strerror(errno));
    } else if (S_ISDIR(status.st_mode)) {
        sound = list_folder(walk, found, fault);
    } else if (S_ISREG(status.st_mode) && !name_ends_in(found, ".dgx")) {
        *path = found;
        return WALK_FILE;
    }
    free(found);
    return sound ? WALK_END : WALK_FAULT;
}

static enum walk_result take_operand(struct walk *walk, char **path, struct fault *fault)
{
    const char *const operand = walk->operands != NULL ? walk->operands[walk->next] : NULL;
    walk->next++;
    if (operand == NULL || (walk->recursive && is_directory(operand)))
        return list_folder(walk, operand, fault) ? WALK_END : WALK_FAULT;
    *path = memory_copy_string(operand);
    return WALK_FILE;
}

enum walk_result walk_next(struct walk *walk, char **path, struct fault *fault)
{
    enum walk_result result = WALK_END;
    while (result == WALK_END && (walk->found_count > 0 || walk->next < walk->count))
        result = (walk->found_count > 0 ? take_found : take_operand)(walk, path, fault);
    return result;
}

void walk_close(struct walk *walk)
{
    while (walk->found_count > 0)
        free(walk->found[--walk->found_count]);
    free(walk->found);
    free(walk);
}
