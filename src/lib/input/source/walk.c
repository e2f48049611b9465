/* The rules are grep's. A symbolic link is followed only if it is an operand, unless
 * `follows_links` is set. Within a directory, devices, FIFOs and dnagrep's index files are
 * skipped. */
#include "input/source/walk.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/names.h"

struct walk {
    const char *const *operands;
    size_t count;
    size_t next;
    struct walk_options options;
    size_t root_length; /* the length of the operand that the paths in `found` lie under */
    char **found;       /* a stack of paths within directories, the next one on top */
    size_t found_count;
    size_t found_capacity;
};

struct walk *walk_open(const char *const *operands, size_t count, struct walk_options options)
{
    static const char *const standard_input[] = {"-"};
    struct walk *walk = memory_zeroed(1, sizeof *walk);
    walk->operands = count > 0 ? operands : options.recursive ? NULL : standard_input;
    walk->count = count > 0 ? count : 1;
    walk->options = options;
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
           (walk->options.recursive && (walk->operands == NULL || is_directory(walk->operands[0])));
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

static void close_listing(void *listing)
{
    closedir(listing);
}

/* Pushes a directory's entries so that they come off the stack in sorted order. A NULL `folder` is
 * the working directory, whose entries get no prefix. */
static bool list_folder(struct walk *walk, const char *folder, struct fault *fault)
{
    const char *const name = folder != NULL ? folder : ".";
    DIR *const listing = opendir(name);
    if (listing == NULL)
        return fault_set(fault, "%s: %s", name, strerror(errno));
    ledger_adopt(listing, close_listing);
    const size_t first = walk->found_count;
    const struct dirent *entry = NULL;
    for (errno = 0; (entry = readdir(listing)) != NULL; errno = 0) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            push_entry(walk, folder, entry->d_name);
    }
    const int error = errno;
    ledger_drop(listing, close_listing);
    if (walk->found_count > first)
        qsort(walk->found + first, walk->found_count - first, sizeof(char *), compare_backward);
    return error == 0 || fault_set(fault, "%s: %s", name, strerror(error));
}

/* For an entry found in a directory, the glob must match the last part of the path. For an operand,
 * it may match the whole path or whatever follows any slash in it. */
static bool rule_matches(const struct walk_rule *rule, const char *path, bool operand)
{
    char *const glob = memory_copy_string(rule->glob);
    for (size_t end = strlen(glob);
         rule->kind == WALK_EXCLUDE_FOLDER && end > 1 && glob[end - 1] == '/'; end--)
        glob[end - 1] = '\0';
    bool matches = false;
    for (const char *name = path; name != NULL && !matches;) {
        const char *const slash = strchr(name, '/');
        matches = (operand || slash == NULL) && fnmatch(glob, name, 0) == 0;
        name = slash != NULL ? slash + 1 : NULL;
    }
    memory_free(glob);
    return matches;
}

/* The last rule that matches decides. If none matches, a file is excluded only if the first rule
 * for files is an include. */
static bool is_excluded(const struct walk *walk, const char *path, bool folder, bool operand)
{
    bool excluded = false;
    for (size_t index = 0, seen = 0; index < walk->options.rule_count; index++) {
        const struct walk_rule *const rule = &walk->options.rules[index];
        if ((rule->kind == WALK_EXCLUDE_FOLDER) != folder)
            continue;
        if (rule_matches(rule, path, operand))
            excluded = rule->kind != WALK_INCLUDE;
        else if (seen == 0)
            excluded = rule->kind == WALK_INCLUDE;
        seen++;
    }
    return excluded;
}

/* Whether the directory at `path` is also one of its own ancestors, reached again through a link.
 * Its files are being searched already. */
static bool is_loop(const struct walk *walk, const char *path, const struct stat *own)
{
    char *const above = memory_copy_string(path);
    struct stat status;
    bool loop = false;
    for (size_t end = strlen(above); !loop && end-- > walk->root_length;) {
        if (end > walk->root_length && above[end] != '/')
            continue;
        above[end] = '\0';
        loop = stat(end > 0 ? above : ".", &status) == 0 && status.st_dev == own->st_dev &&
               status.st_ino == own->st_ino;
    }
    memory_free(above);
    return loop;
}

/* Takes the next entry off the stack. Returns WALK_END if it is a directory or is skipped. */
static enum walk_result take_found(struct walk *walk, char **path, struct fault *fault)
{
    char *const found = walk->found[--walk->found_count];
    struct stat status;
    bool sound = (walk->options.follows_links ? stat : lstat)(found, &status) == 0;
    if (!sound) {
        fault_set(fault, "%s: %s", found, strerror(errno));
    } else if (S_ISDIR(status.st_mode)) {
        sound = is_excluded(walk, found, true, false) ||
                (walk->options.follows_links && is_loop(walk, found, &status)) ||
                list_folder(walk, found, fault);
    } else if (S_ISREG(status.st_mode) && !name_ends_in(found, ".dgx") &&
               !is_excluded(walk, found, false, false)) {
        *path = found;
        return WALK_FILE;
    }
    memory_free(found);
    return sound ? WALK_END : WALK_FAULT;
}

static enum walk_result take_operand(struct walk *walk, char **path, struct fault *fault)
{
    const char *const operand = walk->operands != NULL ? walk->operands[walk->next] : NULL;
    struct stat status;
    walk->next++;
    walk->root_length = operand != NULL ? strlen(operand) : 0;
    /* An operand that does not exist is never excluded, so that opening it reports the error. */
    if (walk->options.rule_count > 0 && operand != NULL && strcmp(operand, "-") != 0 &&
        stat(operand, &status) == 0 && is_excluded(walk, operand, S_ISDIR(status.st_mode), true))
        return WALK_END;
    if (operand == NULL || (walk->options.recursive && is_directory(operand)))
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
        memory_free(walk->found[--walk->found_count]);
    memory_free(walk->found);
    memory_free(walk);
}
