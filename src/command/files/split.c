/* Each file of --split appears whole or not at all, and there may be more than the process can keep
 * open. The first files, as many as the limit allows, each keep a target open and are written
 * directly. The others wait: their blocks are appended to one temporary file, the waiting room, and
 * are copied out at commit, one file at a time. Each block points to the previous block of its
 * file, so a waiting file needs only one offset in memory.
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
#include "files/split.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/ascii.h"
#include "base/buffer.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "files/compressor.h"
#include "files/target.h"

enum {
    /* The bytes that are prefetched for a file's next record. */
    USUAL_READ = 384,
    CACHE_LINE = 64,
    /* A target may need two descriptors (its file and its janitor's pipe), and half of all
     * descriptors are left for the inputs. */
    DESCRIPTORS_PER_TARGET = 4,
    MOST_DESCRIPTORS = 1 << 16,
    MOST_JANITORS = 256, /* without nameless files, each open target needs a janitor process */
};

/* With many files the blocks shrink, down to SMALLEST_BLOCK, so that together they stay within
 * this. */
#define ALL_BLOCKS (64 * MIB)
#define LARGEST_BLOCK (60 * KIB) /* with the read that fills it, this fits one BGZF member */
#define SMALLEST_BLOCK (2 * KIB)

#define NO_BLOCK UINT64_MAX

/* In the waiting room, this comes before a block's bytes. */
struct block {
    uint64_t previous; /* offset of the same file's previous block, or NO_BLOCK */
    uint64_t length;
};

struct file {
    struct target target; /* `exists` and `status` stay valid after it is closed */
    struct split *split;
    char *final_path; /* a copy of the target's, which outlasts its closing */
    bool open;
    uint64_t last_block;
};

struct split {
    struct span *names; /* the distinct ones, sorted; they point into the pattern set */
    size_t name_count;
    const char *templates[2];
    size_t template_count;
    struct content_check contents[2];        /* by template */
    const struct compressor *compressors[2]; /* by template; NULL for none */
    struct buffer headings[2];
    struct buffer *pending; /* by file; `bytes` is NULL until the file has its heading */
    size_t block_size;
    struct compression_queue queue;
    struct unwritten unwritten;

    char **paths;      /* by file */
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
static bool make_folders(struct split *split, const char *file, struct fault *fault)
{
    char *const path = memory_copy_string(file);
    struct stat status;
    bool made = true;
    for (char *slash = strchr(path + 1, '/'); made && slash != NULL;
         slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(path, 0777) == 0) {
            split->folders = memory_grow(split->folders, &split->folder_capacity,
                                         split->folder_count + 1, sizeof(char *));
            split->folders[split->folder_count++] = memory_copy_string(path);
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
static bool open_room(struct split *split, const char *beside, struct fault *fault)
{
    if (split->room_path != NULL)
        return true;
    split->room_path = target_path_beside(beside, ".dnagrep-blocks");
    return target_open(&split->room, split->room_path, fault);
}

/* Even a file that must wait is opened once, so that a path that cannot be written is reported
 * before the search starts. */
static bool open_files(struct split *split, struct fault *fault)
{
    const size_t most = most_targets();
    for (size_t index = 0; index < split->count; index++) {
        struct file *const file = &split->files[index];
        const char *const path = split->paths[index];
        if (!make_folders(split, path, fault))
            return false;
        file->open = true;
        file->last_block = NO_BLOCK;
        if (!target_open(&file->target, path, fault))
            return false;
        if (file->target.final_path == NULL)
            continue;
        file->split = split;
        file->final_path = memory_copy_string(file->target.final_path);
        if (index >= most || (file->target.hidden != NULL && index >= MOST_JANITORS)) {
            close_file(file);
            if (!open_room(split, path, fault))
                return false;
        }
    }
    return true;
}

static int compare_paths(const void *left, const void *right)
{
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static bool list_full_paths(struct split *split, struct fault *fault)
{
    for (size_t index = 0; index < split->count; index++)
        split->full_paths[index] = target_full_path(split->paths[index]);
    qsort(split->full_paths, split->count, sizeof *split->full_paths, compare_paths);
    for (size_t index = 1; index < split->count; index++) {
        if (strcmp(split->full_paths[index - 1], split->full_paths[index]) == 0)
            return fault_set(fault, "%s: two outputs cannot go to one file; give each its own",
                             split->full_paths[index]);
    }
    return true;
}

bool split_holds(const struct split *split, const char *path)
{
    struct stat status;
    if (target_input_status(path, &status)) {
        for (size_t index = 0; index < split->count; index++) {
            if (target_is_file(&split->files[index].target, &status))
                return true;
        }
        return false;
    }
    char *const full = target_full_path(path);
    const bool held =
        bsearch(&full, split->full_paths, split->count, sizeof full, compare_paths) != NULL;
    memory_free(full);
    return held;
}

/* `owner` is the split, for the compression queue. */
static bool write_file(void *owner, size_t index, struct span bytes, struct fault *fault)
{
    struct split *const split = owner;
    struct file *const file = &split->files[index];
    if (file->open)
        return target_write(&file->target, bytes, fault);
    const struct block block = {.previous = file->last_block, .length = bytes.length};
    file->last_block = split->room_length;
    split->room_length += sizeof block + bytes.length;
    split->room.name = split->paths[index];
    return target_write(&split->room, (struct span){(const uint8_t *)&block, sizeof block},
                        fault) &&
           target_write(&split->room, bytes, fault);
}

static bool read_room(const struct split *split, uint64_t offset, void *target, size_t size,
                      struct fault *fault)
{
    for (size_t done = 0; done < size;) {
        const ssize_t length = pread(split->room.descriptor, (uint8_t *)target + done, size - done,
                                     (off_t)(offset + done));
        if (length <= 0)
            return fault_set(fault, "%s: cannot read back what was written: %s", split->room.name,
                             strerror(length < 0 ? errno : EIO));
        done += (size_t)length;
    }
    return true;
}

/* Copies a waiting file's blocks to its target. They are linked from last to first, so their
 * offsets are collected first and then used in reverse. */
static bool copy_blocks(const struct split *split, const struct file *file, struct fault *fault)
{
    struct buffer list = {0};
    struct buffer bytes = {0};
    struct block block = {.previous = file->last_block};
    bool copied = true;
    while (copied && block.previous != NO_BLOCK) {
        const uint64_t offset = block.previous;
        copied = read_room(split, offset, &block, sizeof block, fault);
        buffer_append(&list, (const uint64_t[]){offset + sizeof block, block.length},
                      2 * sizeof offset);
    }
    for (uint64_t extent[2]; copied && list.length > 0;) {
        list.length -= sizeof extent;
        memcpy(extent, list.bytes + list.length, sizeof extent);
        const struct span held = {buffer_reserve(&bytes, extent[1]), extent[1]};
        copied = read_room(split, extent[0], bytes.bytes, held.length, fault) &&
                 target_write(&file->target, held, fault);
    }
    buffer_free(&list);
    buffer_free(&bytes);
    return copied;
}

static bool stage(void *owner, const char *path, struct fault *fault)
{
    struct file *const file = owner;
    const struct split *const split = file->split;
    const bool waited = !file->open;
    file->open = true;
    const bool staged =
        (!waited || (target_open(&file->target, split->paths[file - split->files], fault) &&
                     copy_blocks(split, file, fault))) &&
        target_settle(&file->target, fault) && target_stage(&file->target, path, fault);
    close_file(file);
    return staged;
}

void split_join_commit(struct split *split, struct commit *commit)
{
    for (size_t index = 0; index < split->count; index++) {
        struct file *const file = &split->files[index];
        if (file->final_path != NULL)
            commit_add(commit, (struct commit_file){.name = split->paths[index],
                                                    .final_path = file->final_path,
                                                    .stage = stage,
                                                    .owner = file,
                                                    .unwritten = &split->unwritten});
    }
}

/* A pattern's name can hold any byte, so only letters, digits, `-`, `_`, `+` and a `.` that is not
 * first are kept, and other bytes become `_`. A name therefore cannot lead out of its folder or
 * make a hidden file. */
static uint8_t safe_byte(struct span name, size_t at)
{
    const uint8_t byte = name.bytes[at];
    return ascii_is_alphanumeric(byte) || byte == '-' || byte == '+' || (byte == '.' && at > 0)
               ? byte
               : '_';
}

static int compare_as_files(const void *left, const void *right)
{
    const struct span one = *(const struct span *)left;
    const struct span other = *(const struct span *)right;
    for (size_t at = 0; at < size_min(one.length, other.length); at++) {
        const int order = ascii_lower(safe_byte(one, at)) - ascii_lower(safe_byte(other, at));
        if (order != 0)
            return order;
    }
    return (one.length > other.length) - (one.length < other.length);
}

/* Fails if two names would share a file, even on a file system that ignores case. */
static bool collect_names(struct split *split, const struct pattern_set *patterns,
                          struct fault *fault)
{
    struct span *const items = memory_allocate(patterns->count, sizeof *items);
    split->names = items;
    for (size_t index = 0; index < patterns->count; index++)
        items[index] = pattern_name(patterns, index);
    qsort(items, patterns->count, sizeof *items, compare_as_files);
    for (size_t index = 0; index < patterns->count; index++) {
        if (split->name_count == 0 ||
            compare_as_files(&items[split->name_count - 1], &items[index]) != 0)
            items[split->name_count++] = items[index];
        else if (!span_equals(items[split->name_count - 1], items[index]))
            return fault_set(fault,
                             "--split: patterns '%.*s' and '%.*s' would share a file, whose name "
                             "has only letters, digits and - _ + . in either case; rename one",
                             SPAN_SHOWN(items[split->name_count - 1]), SPAN_SHOWN(items[index]));
    }
    return true;
}

/* The template with the name in place of each {}. The caller frees it. */
static char *path_of(const char *template, struct span name)
{
    struct buffer path = {0};
    /* Without the "./", a pattern named "-" would be written to standard output. */
    buffer_append_string(&path, strcmp(template, "{}") == 0 ? "./" : "");
    for (const char *mark = NULL; (mark = strstr(template, "{}")) != NULL; template = mark + 2) {
        buffer_append(&path, template, (size_t)(mark - template));
        for (size_t at = 0; at < name.length; at++)
            buffer_append_byte(&path, safe_byte(name, at));
    }
    buffer_append(&path, template, strlen(template) + 1);
    return (char *)path.bytes;
}

static bool make_paths(struct split *split, struct fault *fault)
{
    for (size_t index = 0; index < split->template_count; index++) {
        if (!compressor_for(split->templates[index], &split->compressors[index], fault))
            return false;
    }
    split->count = split->name_count * split->template_count;
    split->paths = memory_allocate(split->count, sizeof *split->paths);
    split->full_paths = memory_zeroed(split->count, sizeof *split->full_paths);
    split->files = memory_zeroed(split->count, sizeof *split->files);
    split->pending = memory_zeroed(split->count, sizeof *split->pending);
    for (size_t file = 0; file < split->count; file++)
        split->paths[file] = path_of(split->templates[file % split->template_count],
                                     split->names[file / split->template_count]);
    return true;
}

struct split *split_open(const char *const templates[2], const struct pattern_set *patterns,
                         struct pool *pool, struct fault *fault)
{
    struct split *const split = memory_allocate(1, sizeof *split);
    *split = (struct split){
        .templates = {templates[0], templates[1]},
        .template_count = templates[1] != NULL ? 2 : 1,
        .queue = {.pool = pool, .blocks_per_thread = 8, .write = write_file, .owner = split},
    };
    if (!collect_names(split, patterns, fault) || !make_paths(split, fault) ||
        !open_files(split, fault) || !list_full_paths(split, fault)) {
        split_close(split);
        return NULL;
    }
    const size_t share = ALL_BLOCKS / size_max(1, split->count);
    split->block_size = size_max(SMALLEST_BLOCK, size_min(LARGEST_BLOCK, share));
    unwritten_add(&split->unwritten, templates[0], "no file is written");
    return split;
}

size_t split_find_name(const struct split *split, struct span name)
{
    const struct span *const found =
        bsearch(&name, split->names, split->name_count, sizeof name, compare_as_files);
    return found != NULL && span_equals(*found, name) ? (size_t)(found - split->names)
                                                      : SPLIT_NO_NAME;
}

size_t split_file(const struct split *split, size_t name, bool second_mate)
{
    return name * split->template_count + (second_mate && split->template_count == 2);
}

void split_begin_files(struct split *split, size_t template, struct span heading, bool bgzf)
{
    buffer_append_span(&split->headings[template], heading);
    if (bgzf)
        split->compressors[template] = &compressor_bgzf;
}

struct content_check *split_content(struct split *split, size_t template)
{
    return &split->contents[template];
}

struct buffer *split_pending(struct split *split, size_t file)
{
    struct buffer *const pending = &split->pending[file];
    if (pending->bytes == NULL)
        buffer_append_span(pending, buffer_span(&split->headings[file % split->template_count]));
    return pending;
}

/* Writes the file's pending bytes, or submits them to be compressed. If nothing is pending, a
 * compressed file gets the bytes that end it. */
static bool flush(struct split *split, size_t file, struct fault *fault)
{
    const struct compressor *const compressor = split->compressors[file % split->template_count];
    struct buffer *const pending = &split->pending[file];
    const bool written = compressor != NULL
                             ? compression_submit(&split->queue, compressor, file, pending, fault)
                             : compression_bypass(&split->queue, file, buffer_span(pending), fault);
    /* A buffer that a long record enlarged is freed, or every file could end up holding that much
     * memory. */
    if (pending->capacity > 4 * split->block_size)
        buffer_free(pending);
    pending->length = 0;
    buffer_reserve(pending, 0);
    return written;
}

bool split_drain(struct split *split, size_t file, struct fault *fault)
{
    const struct buffer *const pending = &split->pending[file];
    const size_t template = split->template_count == 2 ? file % 2 : 0;
    if (!content_admit(&split->contents[template], split->templates[template], fault))
        return false;
    /* The blocks of all files together do not fit in the cache, so the memory for this file's next
     * record is prefetched. */
    for (size_t at = pending->length;
         at < size_min(pending->length + USUAL_READ, pending->capacity); at += CACHE_LINE)
        __builtin_prefetch(pending->bytes + at, 1);
    return pending->length < split->block_size || flush(split, file, fault);
}

bool split_finish(struct split *split, struct fault *fault)
{
    bool written = true;
    for (size_t file = 0; written && file < split->count; file++) {
        written = (split_pending(split, file)->length == 0 || flush(split, file, fault)) &&
                  flush(split, file, fault);
        buffer_free(&split->pending[file]);
    }
    written = written && compression_finish(&split->queue, fault);
    /* A file that is written directly joins no commit, so any delayed write error must show here.
     */
    for (const struct file *file = split->files; written && file < split->files + split->count;
         file++)
        written = file->final_path != NULL || target_settle(&file->target, fault);
    return written;
}

void split_tell_of_discard(const struct split *split)
{
    unwritten_tell(&split->unwritten, "the run had an error");
}

void split_close(struct split *split)
{
    if (split == NULL)
        return;
    unwritten_remove(&split->unwritten);
    queue_free(split->queue.blocks);
    for (size_t file = 0; file < split->count; file++) {
        close_file(&split->files[file]);
        buffer_free(&split->pending[file]);
        memory_free(split->files[file].final_path);
        memory_free(split->paths[file]);
        memory_free(split->full_paths[file]);
    }
    if (split->room_path != NULL)
        target_close(&split->room);
    /* Of the folders that were made, this removes those that are still empty. */
    while (split->folder_count > 0) {
        (void)rmdir(split->folders[--split->folder_count]);
        memory_free(split->folders[split->folder_count]);
    }
    buffer_free(&split->headings[0]);
    buffer_free(&split->headings[1]);
    memory_free(split->folders);
    memory_free(split->room_path);
    memory_free(split->paths);
    memory_free(split->full_paths);
    memory_free(split->files);
    memory_free(split->pending);
    memory_free(split->names);
    memory_free(split);
}
