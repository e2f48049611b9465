#include "files/split.h"

#include <stdlib.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "files/compressor.h"
#include "files/file_set.h"

/* With many files the blocks shrink, down to SMALLEST_BLOCK, so that together they stay within
 * this. */
#define ALL_BLOCKS (64 * MIB)
#define LARGEST_BLOCK (60 * KIB) /* with the read that fills it, this fits one BGZF member */
#define SMALLEST_BLOCK (2 * KIB)

enum {
    /* The bytes that are prefetched for a file's next record. */
    USUAL_READ = 384,
    CACHE_LINE = 64,
};

struct split {
    struct span *names; /* the distinct ones, sorted; they point into the pattern set */
    size_t name_count;
    const char *templates[2];
    size_t template_count;
    struct content_check contents[2];        /* by template */
    const struct compressor *compressors[2]; /* by template; NULL for none */
    struct buffer headings[2];
    struct file_set *files;
    struct buffer *pending; /* by file; `bytes` is NULL until the file has its heading */
    size_t block_size;
    struct compression_queue queue;
    struct unwritten unwritten;
};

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

static size_t file_count(const struct split *split)
{
    return split->name_count * split->template_count;
}

static bool open_files(struct split *split, const char *const templates[2], struct fault *fault)
{
    for (size_t index = 0; index < split->template_count; index++) {
        if (!compressor_for(templates[index], &split->compressors[index], fault))
            return false;
    }
    char **const paths = memory_allocate(file_count(split), sizeof *paths);
    for (size_t file = 0; file < file_count(split); file++)
        paths[file] = path_of(templates[file % split->template_count],
                              split->names[file / split->template_count]);
    split->files = file_set_open(paths, file_count(split), fault);
    return split->files != NULL;
}

struct split *split_open(const char *const templates[2], const struct pattern_set *patterns,
                         struct pool *pool, struct fault *fault)
{
    struct split *const split = memory_zeroed(1, sizeof *split);
    split->templates[0] = templates[0];
    split->templates[1] = templates[1];
    split->template_count = templates[1] != NULL ? 2 : 1;
    if (!collect_names(split, patterns, fault) || !open_files(split, templates, fault)) {
        split_close(split);
        return NULL;
    }
    split->pending = memory_zeroed(file_count(split), sizeof *split->pending);
    const size_t share = ALL_BLOCKS / size_max(1, file_count(split));
    split->block_size = size_max(SMALLEST_BLOCK, size_min(LARGEST_BLOCK, share));
    split->queue = (struct compression_queue){
        .pool = pool, .blocks_per_thread = 8, .write = file_set_write, .owner = split->files};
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

bool split_holds(const struct split *split, const char *path)
{
    return file_set_holds(split->files, path);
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
    for (size_t file = 0; written && file < file_count(split); file++) {
        written = (split_pending(split, file)->length == 0 || flush(split, file, fault)) &&
                  flush(split, file, fault);
        buffer_free(&split->pending[file]);
    }
    return written && compression_finish(&split->queue, fault) &&
           file_set_finish(split->files, fault);
}

void split_join_commit(struct split *split, struct commit *commit)
{
    file_set_join_commit(split->files, &split->unwritten, commit);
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
    for (size_t file = 0; split->pending != NULL && file < file_count(split); file++)
        buffer_free(&split->pending[file]);
    if (split->files != NULL)
        file_set_close(split->files);
    buffer_free(&split->headings[0]);
    buffer_free(&split->headings[1]);
    memory_free(split->pending);
    memory_free(split->names);
    memory_free(split);
}
