/* Sends bytes to a target, through tasks that compress them if its name asks for that. */
#include "files/sink.h"

#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "files/compressor.h"
#include "files/target.h"

struct block {
    const struct compressor *compressor;
    struct buffer plain;
    struct buffer packed;
};

struct sink {
    struct target target;
    const struct compressor *compressor; /* or NULL */
    struct task_queue *blocks;           /* likewise */
    struct pool *pool;
    bool terminal;
    struct unwritten unwritten;
};

static void pack_block(void *memory)
{
    struct block *const block = memory;
    block->packed.length = 0;
    buffer_reserve(&block->plain, 0);
    block->compressor->pack(buffer_span(&block->plain), &block->packed);
    block->plain.length = 0;
}

static void free_block(void *memory)
{
    struct block *const block = memory;
    buffer_free(&block->plain);
    buffer_free(&block->packed);
}

static void start_compressing(struct sink *sink, const struct compressor *compressor)
{
    static const struct task_kind kind = {URGENCY_COMPRESS, false, sizeof(struct block), pack_block,
                                          free_block};
    sink->compressor = compressor;
    sink->blocks = queue_create(sink->pool, &kind, 2 * (size_t)pool_threads(sink->pool));
}

struct sink *sink_open(const char *path, bool compress, struct pool *pool, struct fault *fault)
{
    struct sink *sink = memory_zeroed(1, sizeof *sink);
    const struct compressor *compressor = NULL;
    sink->target.descriptor = -1;
    sink->pool = pool;
    if ((compress && path != NULL && !compressor_for(path, &compressor, fault)) ||
        !target_open(&sink->target, path, fault)) {
        sink_close(sink);
        return NULL;
    }
    const struct target *const target = &sink->target;
    sink->terminal =
        target->exists && S_ISCHR(target->status.st_mode) && isatty(target->descriptor);
    if (target->place != NULL)
        unwritten_add(&sink->unwritten, path, target->exists ? "left as it was" : "not written");
    if (compressor != NULL)
        start_compressing(sink, compressor);
    return sink;
}

void sink_start_bgzf(struct sink *sink)
{
    start_compressing(sink, &compressor_bgzf);
}

static bool write_out(const struct sink *sink, struct span bytes, struct fault *fault)
{
    const uint64_t start = timing_start(pool_timing(sink->pool));
    const bool written = target_write(&sink->target, bytes, fault);
    timing_stop(pool_timing(sink->pool), TIMED_ASIDE, start);
    return written;
}

static bool write_oldest(struct sink *sink, struct fault *fault)
{
    const struct block *const block = queue_wait(sink->blocks);
    const bool written = write_out(sink, buffer_span(&block->packed), fault);
    queue_release(sink->blocks);
    return written;
}

/* Submits the block that is being filled. If the queue is then full, writes the oldest block, so
 * that there is always a vacancy to fill next. */
static bool submit(struct sink *sink, struct fault *fault)
{
    ((struct block *)queue_vacancy(sink->blocks))->compressor = sink->compressor;
    queue_submit(sink->blocks);
    return queue_vacancy(sink->blocks) != NULL || write_oldest(sink, fault);
}

bool sink_write(struct sink *sink, struct span bytes, struct fault *fault)
{
    if (sink->blocks == NULL)
        return write_out(sink, bytes, fault);
    while (bytes.length > 0) {
        struct buffer *const plain = &((struct block *)queue_vacancy(sink->blocks))->plain;
        const size_t length = size_min(bytes.length, sink->compressor->block_size - plain->length);
        buffer_append(plain, bytes.bytes, length);
        bytes = span_slice(bytes, length, bytes.length);
        if (plain->length == sink->compressor->block_size && !submit(sink, fault))
            return false;
    }
    return true;
}

const char *sink_name(const struct sink *sink)
{
    return sink->target.name;
}

bool sink_is_terminal(const struct sink *sink)
{
    return sink->terminal;
}

/* Nothing is mixed in /dev/null, the one device but a terminal that outputs are sent to. */
bool sink_runs_into(const struct sink *sink, const struct sink *other)
{
    const struct stat *const status = &sink->target.status;
    return sink->target.place == NULL && other->target.place == NULL &&
           (sink->terminal || !S_ISCHR(status->st_mode)) &&
           status->st_dev == other->target.status.st_dev &&
           status->st_ino == other->target.status.st_ino;
}

bool sink_is_file(const struct sink *sink, const char *path)
{
    struct stat status;
    return sink->target.exists && target_input_status(path, &status) &&
           target_is_file(&sink->target, &status);
}

static bool finish_blocks(struct sink *sink, struct fault *fault)
{
    const struct block *const last = queue_vacancy(sink->blocks);
    /* The second submit is of an empty block, which gives the bytes that end the file. */
    bool written = (last->plain.length == 0 || submit(sink, fault)) && submit(sink, fault);
    while (written && !queue_is_empty(sink->blocks))
        written = write_oldest(sink, fault);
    queue_free(sink->blocks);
    sink->blocks = NULL;
    return written;
}

bool sink_finish(struct sink *sink, struct fault *fault)
{
    return (sink->blocks == NULL || finish_blocks(sink, fault)) &&
           target_settle(&sink->target, fault);
}

static bool stage(void *target, const char *path, struct fault *fault)
{
    return target_stage(target, path, fault);
}

void sink_join_commit(struct sink *sink, struct commit *commit)
{
    if (sink->target.place != NULL)
        commit_add(commit, (struct commit_file){.name = sink->target.name,
                                                .place = sink->target.place,
                                                .stage = stage,
                                                .owner = &sink->target,
                                                .unwritten = &sink->unwritten});
}

bool sink_commit(struct sink *sink, struct fault *fault)
{
    struct commit commit = {0};
    sink_join_commit(sink, &commit);
    return commit_run(&commit, fault);
}

void sink_tell_of_discard(const struct sink *sink)
{
    unwritten_tell(&sink->unwritten,
                   "the run had an error; to keep the results before it, write to standard output");
}

void sink_close(struct sink *sink)
{
    unwritten_remove(&sink->unwritten);
    queue_free(sink->blocks);
    target_close(&sink->target);
    memory_free(sink);
}
