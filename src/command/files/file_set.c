/* --split may need more files than the process can keep open. The first files, as many as the limit
 * allows, each keep a target open and are written directly. The others wait: their blocks are
 * appended to one temporary file, the waiting room, and are copied out at commit, one file at a
 * time. Each block points to the previous block of its file, so a waiting file needs only one
 * offset in memory.
 *
 * For example, files A and B are waiting, and get 10 bytes for A, 5 for B, and then 7 for A. Each
 * block starts with a header of 16 bytes:
 *
 *     offset   previous   length   file
 *     0        NO_BLOCK   10       A
 *     26       NO_BLOCK   5        B      (B's last_block is 26)
 *     47       0          7        A      (A's last_block is 47)
 *
 * To commit A, its chain is followed from 47 to 0, and the blocks are copied in the opposite order.
 *
 * Invariants:
 * - No file appears before the commit, and the waiting room never appears.
 * - A device, FIFO or descriptor never waits, since it is written directly. */
#include "files/file_set.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "files/target.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#define NO_BLOCK UINT64_MAX

enum {
    /* A target may need two descriptors (its file and its janitor's pipe), and half of all
     * descriptors are left for the inputs. */
    DESCRIPTORS_PER_TARGET = 4,
    MOST_DESCRIPTORS = 1 << 16,
    MOST_JANITORS = 256, /* without nameless files, each open target needs a janitor process */
};

/* In the waiting room, this comes before a block's bytes. */
struct block {
    uint64_t previous; /* offset of the same file's previous block, or NO_BLOCK */
    uint64_t length;
};

struct file {
    struct target target; /* `exists` and `status` stay valid after it is closed */
    struct file_set *set;
    char *final_path; /* a copy of the target's, which outlasts its closing */
    bool open;
    uint64_t last_block;
};

struct file_set {
    char **paths;
    char **full_paths; /* sorted */
    struct file *files;
    size_t count;
    char **folders; /* those that were made, in order */
    size_t folder_count;
    size_t folder_capacity;
    char *room_path; /* NULL until a file must wait */
    struct target room;
    uint64_t room_length;
};

/* Raises the limit on open files if it can, and returns how many targets may stay open. */
static size_t most_targets(void)
{
    struct rlimit limit = {0};
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return 0;
    const struct rlimit raised = {.rlim_cur = size_min(limit.rlim_max, MOST_DESCRIPTORS),
                                  .rlim_max = limit.rlim_max};
    if (raised.rlim_cur > limit.rlim_cur && setrlimit(RLIMIT_NOFILE, &raised) == 0)
        limit = raised;
    return size_min(limit.rlim_cur, MOST_DESCRIPTORS) / DESCRIPTORS_PER_TARGET;
}

/* Makes each missing folder in the path of `file`. */
static bool make_folders(struct file_set *set, const char *file, struct fault *fault)
{
    char *const path = memory_copy_string(file);
    struct stat status;
    bool made = true;
    for (char *slash = strchr(path + 1, '/'); made && slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) == 0) {
            set->folders = memory_grow(set->folders, &set->folder_capacity, set->folder_count + 1,
                                       sizeof(char *));
            set->folders[set->folder_count++] = memory_copy_string(path);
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

static void close_file(struct file *file)
{
    if (file->open)
        target_close(&file->target);
    file->open = false;
}

/* Opens the waiting room if it is not open yet. It is a target that is never committed, so it is
 * gone when the run ends. */
static bool open_room(struct file_set *set, const char *beside, struct fault *fault)
{
    if (set->room_path != NULL)
        return true;
    set->room_path = target_path_beside(beside, ".dnagrep-blocks");
    return target_open(&set->room, set->room_path, fault);
}

/* Even a file that must wait is opened once, so that a path that cannot be written is reported
 * before the search starts. */
static bool open_files(struct file_set *set, struct fault *fault)
{
    const size_t most = most_targets();
    for (size_t index = 0; index < set->count; index++) {
        struct file *const file = &set->files[index];
        const char *const path = set->paths[index];
        if (!make_folders(set, path, fault))
            return false;
        file->open = true;
        file->last_block = NO_BLOCK;
        if (!target_open(&file->target, path, fault))
            return false;
        if (file->target.final_path == NULL)
            continue;
        file->set = set;
        file->final_path = memory_copy_string(file->target.final_path);
        if (index >= most || (file->target.hidden != NULL && index >= MOST_JANITORS)) {
            close_file(file);
            if (!open_room(set, path, fault))
                return false;
        }
    }
    return true;
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static bool list_full_paths(struct file_set *set, struct fault *fault)
{
    for (size_t index = 0; index < set->count; index++)
        set->full_paths[index] = target_full_path(set->paths[index]);
    qsort(set->full_paths, set->count, sizeof *set->full_paths, compare_paths);
    for (size_t index = 1; index < set->count; index++) {
        if (strcmp(set->full_paths[index - 1], set->full_paths[index]) == 0)
            return fault_set(fault, "%s: two outputs cannot go to one file; give each its own",
                             set->full_paths[index]);
    }
    return true;
}

struct file_set *file_set_open(char **paths, size_t count, struct fault *fault)
{
    struct file_set *const set = memory_allocate(1, sizeof *set);
    *set = (struct file_set){.paths = paths,
                             .full_paths = memory_zeroed(count, sizeof(char *)),
                             .files = memory_zeroed(count, sizeof(struct file)),
                             .count = count};
    if (open_files(set, fault) && list_full_paths(set, fault))
        return set;
    file_set_close(set);
    return NULL;
}

bool file_set_holds(const struct file_set *set, const char *path)
{
    struct stat status;
    if (target_input_status(path, &status)) {
        for (size_t index = 0; index < set->count; index++) {
            if (target_is_file(&set->files[index].target, &status))
                return true;
        }
        return false;
    }
    char *const full = target_full_path(path);
    const bool held =
        bsearch(&full, set->full_paths, set->count, sizeof full, compare_paths) != NULL;
    memory_free(full);
    return held;
}

bool file_set_write(void *owner, size_t index, struct span bytes, struct fault *fault)
{
    struct file_set *const set = owner;
    struct file *const file = &set->files[index];
    if (file->open)
        return target_write(&file->target, bytes, fault);
    const struct block block = {.previous = file->last_block, .length = bytes.length};
    file->last_block = set->room_length;
    set->room_length += sizeof block + bytes.length;
    set->room.name = set->paths[index];
    return target_write(&set->room, (struct span){(const uint8_t *)&block, sizeof block}, fault) &&
           target_write(&set->room, bytes, fault);
}

static bool read_room(const struct file_set *set, uint64_t offset, void *target, size_t size,
                      struct fault *fault)
{
    for (size_t done = 0; done < size;) {
        const ssize_t length = pread(set->room.descriptor, (uint8_t *)target + done, size - done,
                                     (off_t)(offset + done));
        if (length <= 0)
            return fault_set(fault, "%s: cannot read back what was written: %s", set->room.name,
                             strerror(length < 0 ? errno : EIO));
        done += (size_t)length;
    }
    return true;
}

/* Copies a waiting file's blocks to its target. They are linked from last to first, so their
 * offsets are collected first and then used in reverse. */
static bool copy_blocks(const struct file_set *set, const struct file *file, struct fault *fault)
{
    struct buffer list = {0};
    struct buffer bytes = {0};
    struct block block = {.previous = file->last_block};
    bool copied = true;
    while (copied && block.previous != NO_BLOCK) {
        const uint64_t offset = block.previous;
        copied = read_room(set, offset, &block, sizeof block, fault);
        buffer_append(&list, (const uint64_t[]){offset + sizeof block, block.length},
                      2 * sizeof offset);
    }
    for (uint64_t extent[2]; copied && list.length > 0;) {
        list.length -= sizeof extent;
        memcpy(extent, list.bytes + list.length, sizeof extent);
        const struct span held = {buffer_reserve(&bytes, extent[1]), extent[1]};
        copied = read_room(set, extent[0], bytes.bytes, held.length, fault) &&
                 target_write(&file->target, held, fault);
    }
    buffer_free(&list);
    buffer_free(&bytes);
    return copied;
}

static bool stage(void *owner, const char *path, struct fault *fault)
{
    struct file *const file = owner;
    const struct file_set *const set = file->set;
    const bool waited = !file->open;
    file->open = true;
    const bool staged =
        (!waited || (target_open(&file->target, set->paths[file - set->files], fault) &&
                     copy_blocks(set, file, fault))) &&
        target_settle(&file->target, fault) && target_stage(&file->target, path, fault);
    close_file(file);
    return staged;
}

bool file_set_finish(struct file_set *set, struct fault *fault)
{
    for (size_t index = 0; index < set->count; index++) {
        struct file *const file = &set->files[index];
        if (file->final_path == NULL && !target_settle(&file->target, fault))
            return false;
    }
    return true;
}

void file_set_join_commit(struct file_set *set, struct unwritten *unwritten, struct commit *commit)
{
    for (size_t index = 0; index < set->count; index++) {
        struct file *const file = &set->files[index];
        if (file->final_path != NULL)
            commit_add(commit, (struct commit_file){.name = set->paths[index],
                                                    .final_path = file->final_path,
                                                    .stage = stage,
                                                    .owner = file,
                                                    .unwritten = unwritten});
    }
}

void file_set_close(struct file_set *set)
{
    for (size_t index = 0; index < set->count; index++) {
        close_file(&set->files[index]);
        memory_free(set->files[index].final_path);
        memory_free(set->paths[index]);
        memory_free(set->full_paths[index]);
    }
    if (set->room_path != NULL)
        target_close(&set->room);
    while (set->folder_count > 0) {
        (void)rmdir(set->folders[--set->folder_count]);
        memory_free(set->folders[set->folder_count]);
    }
    memory_free(set->folders);
    memory_free(set->room_path);
    memory_free(set->paths);
    memory_free(set->full_paths);
    memory_free(set->files);
    memory_free(set);
}
