#include "files/split.h"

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

struct packing {
    const struct compressor *compressor;
    size_t file;
    struct buffer plain;
    struct buffer packed;
};

struct split {
    struct split_names names;
    const char *templates[2];
    size_t template_count;
    struct content_check contents[2];        /* by template */
    const struct compressor *compressors[2]; /* by template; NULL for none */
    struct buffer headings[2];
    struct file_set *files;
    struct buffer *pending; /* by file; `bytes` is NULL until the file has its heading */
    size_t block_size;
    struct task_queue *packings;
    struct timing *timing;
    struct unwritten unwritten;
};

static void pack(void *task)
{
    struct packing *const packing = task;
    packing->packed.length = 0;
    packing->compressor->pack(buffer_span(&packing->plain), &packing->packed);
}

static void free_packing(void *task)
{
    buffer_free(&((struct packing *)task)->plain);
    buffer_free(&((struct packing *)task)->packed);
}

static size_t file_count(const struct split *split)
{
    return split->names.count * split->template_count;
}

static bool open_files(struct split *split, const char *const templates[2], struct fault *fault)
{
    for (size_t index = 0; index < split->template_count; index++) {
        if (!compressor_for(templates[index], &split->compressors[index], fault))
            return false;
    }
    char **const paths = memory_allocate(file_count(split), sizeof *paths);
    for (size_t file = 0; file < file_count(split); file++)
        paths[file] = split_names_path(templates[file % split->template_count],
                                       split->names.items[file / split->template_count]);
    split->files = file_set_open(paths, file_count(split), fault);
    return split->files != NULL;
}

struct split *split_open(const char *const templates[2], const struct pattern_set *patterns,
                         struct pool *pool, struct fault *fault)
{
    static const struct task_kind kind = {URGENCY_COMPRESS, false, sizeof(struct packing), pack,
                                          free_packing};
    struct split *const split = memory_zeroed(1, sizeof *split);
    split->templates[0] = templates[0];
    split->templates[1] = templates[1];
    split->template_count = templates[1] != NULL ? 2 : 1;
    if (!split_names_collect(&split->names, patterns, fault) ||
        !open_files(split, templates, fault)) {
        split_close(split);
        return NULL;
    }
    split->pending = memory_zeroed(file_count(split), sizeof *split->pending);
    const size_t share = ALL_BLOCKS / size_max(1, file_count(split));
    split->block_size = size_max(SMALLEST_BLOCK, size_min(LARGEST_BLOCK, share));
    split->packings = queue_create(pool, &kind, 8 * (size_t)pool_threads(pool));
    split->timing = pool_timing(pool);
    unwritten_add(&split->unwritten, templates[0], "no file is written");
    return split;
}

const struct split_names *split_names(const struct split *split)
{
    return &split->names;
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

static bool write_out(struct split *split, size_t file, const struct buffer *bytes,
                      struct fault *fault)
{
    const uint64_t start = timing_start(split->timing);
    const bool written =
        bytes->length == 0 || file_set_write(split->files, file, buffer_span(bytes), fault);
    timing_stop(split->timing, TIMED_ASIDE, start);
    return written;
}

static bool write_oldest(struct split *split, struct fault *fault)
{
    const struct packing *const packing = queue_wait(split->packings);
    const bool written = write_out(split, packing->file, &packing->packed, fault);
    queue_release(split->packings);
    return written;
}

/* Writes the file's pending bytes, or submits them to be compressed. If nothing is pending, a
 * compressed file gets the bytes that end it. */
static bool flush(struct split *split, size_t file, struct fault *fault)
{
    const struct compressor *const compressor = split->compressors[file % split->template_count];
    struct buffer *const pending = &split->pending[file];
    bool written = true;
    if (compressor == NULL) {
        written = write_out(split, file, pending, fault);
    } else {
        struct packing *const packing = queue_vacancy(split->packings);
        packing->compressor = compressor;
        packing->file = file;
        buffer_swap(&packing->plain, pending);
        queue_submit(split->packings);
        written = queue_vacancy(split->packings) != NULL || write_oldest(split, fault);
    }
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
    while (written && !queue_is_empty(split->packings))
        written = write_oldest(split, fault);
    return written && file_set_finish(split->files, fault);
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
    queue_free(split->packings);
    for (size_t file = 0; split->pending != NULL && file < file_count(split); file++)
        buffer_free(&split->pending[file]);
    if (split->files != NULL)
        file_set_close(split->files);
    buffer_free(&split->headings[0]);
    buffer_free(&split->headings[1]);
    memory_free(split->pending);
    memory_free(split->names.items);
    memory_free(split);
}
