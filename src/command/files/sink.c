/* Sends bytes to a target, through tasks that compress them if its name asks for that. */
#include "files/sink.h"

#include <unistd.h>

#include "base/memory.h"
#include "base/sizes.h"
#include "files/compressor.h"
#include "files/target.h"

struct sink {
    struct target target;
    const struct compressor *compressor; /* or NULL */
    struct buffer block;                 /* the one that is being filled */
    struct compression_queue queue;
    bool terminal;
    struct unwritten unwritten;
};

static bool write_out(void *target, size_t file, struct span bytes, struct fault *fault)
{
    (void)file;
    return target_write(target, bytes, fault);
}

struct sink *sink_open(const char *path, bool compress, struct pool *pool, struct fault *fault)
{
    struct sink *sink = memory_zeroed(1, sizeof *sink);
    sink->target.descriptor = -1;
    sink->queue = (struct compression_queue){
        .pool = pool, .blocks_per_thread = 2, .write = write_out, .owner = &sink->target};
    if ((compress && path != NULL && !compressor_for(path, &sink->compressor, fault)) ||
        !target_open(&sink->target, path, fault)) {
        sink_close(sink);
        return NULL;
    }
    const struct target *const target = &sink->target;
    sink->terminal =
        target->exists && S_ISCHR(target->status.st_mode) && isatty(target->descriptor);
    if (target->final_path != NULL)
        unwritten_add(&sink->unwritten, path, target->exists ? "left as it was" : "not written");
    return sink;
}

void sink_start_bgzf(struct sink *sink)
{
    sink->compressor = &compressor_bgzf;
}

static bool submit(struct sink *sink, struct fault *fault)
{
    return compression_submit(&sink->queue, sink->compressor, 0, &sink->block, fault);
}

bool sink_write(struct sink *sink, struct span bytes, struct fault *fault)
{
    struct buffer *const plain = &sink->block;
    if (sink->compressor == NULL)
        return compression_bypass(&sink->queue, 0, bytes, fault);
    while (bytes.length > 0) {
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
    return sink->target.final_path == NULL && other->target.final_path == NULL &&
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

bool sink_finish(struct sink *sink, struct fault *fault)
{
    /* The second submit is of an empty block, which gives the bytes that end the file. */
    const bool submitted =
        sink->compressor == NULL ||
        ((sink->block.length == 0 || submit(sink, fault)) && submit(sink, fault));
    return submitted && compression_finish(&sink->queue, fault) &&
           target_settle(&sink->target, fault);
}

static bool stage(void *target, const char *path, struct fault *fault)
{
    return target_stage(target, path, fault);
}

void sink_join_commit(struct sink *sink, struct commit *commit)
{
    if (sink->target.final_path != NULL)
        commit_add(commit, (struct commit_file){.name = sink->target.name,
                                                .final_path = sink->target.final_path,
                                                .stage = stage,
                                                .owner = &sink->target,
                                                .unwritten = &sink->unwritten});
}

bool sink_commit(struct sink *sink, struct fault *fault)
{
    struct commit commit = {0};
    if (!sink_finish(sink, fault))
        return false;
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
    queue_free(sink->queue.blocks);
    buffer_free(&sink->block);
    target_close(&sink->target);
    memory_free(sink);
}
