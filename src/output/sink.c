/* Sends bytes to a target, through a crew of compressors if its name asks for that. */
#include "output/sink.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/crew.h"
#include "base/memory.h"
#include "base/names.h"
#include "base/sizes.h"
#include "output/compressor.h"
#include "output/target.h"

struct batch {
    const struct compressor *compressor;
    struct buffer plain;
    struct buffer packed;
};

struct sink {
    struct target target;
    const struct compressor *compressor; /* or NULL */
    struct crew *crew;
};

static void pack_batch(void *memory)
{
    struct batch *const batch = memory;
    batch->packed.length = 0;
    buffer_reserve(&batch->plain, 0);
    batch->compressor->pack(buffer_span(&batch->plain), &batch->packed);
    batch->plain.length = 0;
}

static void free_batch(void *memory)
{
    struct batch *const batch = memory;
    buffer_free(&batch->plain);
    buffer_free(&batch->packed);
}

static bool choose_compressor(struct sink *sink, const char *path, struct fault *fault)
{
    if (name_ends_in(path, ".xz") || name_ends_in(path, ".bz2"))
        return fault_set(fault, "%s: output can be compressed only as .gz or .zst", path);
    sink->compressor = name_ends_in(path, ".zst") ? &compressor_zstd : &compressor_bgzf;
    const char *const missing = sink->compressor->missing;
    return missing == NULL ||
           fault_set(fault,
                     "%s: writing this needs %s, which this build lacks; name it .gz, or install "
                     "%s-dev and build again",
                     path, missing, missing);
}

struct sink *sink_open(const char *path, bool compress, unsigned threads, struct fault *fault)
{
    struct sink *sink = memory_zeroed(1, sizeof *sink);
    sink->target.descriptor = -1;
    compress = compress && path != NULL && name_says_compressed(path);
    if ((compress && !choose_compressor(sink, path, fault)) ||
        !target_open(&sink->target, path, fault)) {
        sink_close(sink);
        return NULL;
    }
    if (compress)
        sink->crew = crew_create((struct crew_plan){threads > 1 ? threads : 0, sizeof(struct batch),
                                                    pack_batch, free_batch});
    return sink;
}

static bool write_oldest(struct sink *sink, struct fault *fault)
{
    const struct batch *const batch = crew_oldest(sink->crew);
    const bool written = target_write(&sink->target, buffer_span(&batch->packed), fault);
    crew_release(sink->crew);
    return written;
}

/* Leaves a vacancy for the next batch. */
static bool submit(struct sink *sink, struct fault *fault)
{
    ((struct batch *)crew_vacancy(sink->crew))->compressor = sink->compressor;
    crew_submit(sink->crew);
    return crew_vacancy(sink->crew) != NULL || write_oldest(sink, fault);
}

bool sink_write(struct sink *sink, struct span bytes, struct fault *fault)
{
    if (sink->crew == NULL)
        return target_write(&sink->target, bytes, fault);
    while (bytes.length > 0) {
        struct buffer *const plain = &((struct batch *)crew_vacancy(sink->crew))->plain;
        const size_t length = size_min(bytes.length, sink->compressor->batch_size - plain->length);
        buffer_append(plain, bytes.bytes, length);
        bytes = span_slice(bytes, length, bytes.length);
        if (plain->length == sink->compressor->batch_size && !submit(sink, fault))
            return false;
    }
    return true;
}

bool sink_is_terminal(const struct sink *sink)
{
    return sink->target.exists && S_ISCHR(sink->target.status.st_mode) &&
           isatty(sink->target.descriptor);
}

bool sink_is_file(const struct sink *sink, const char *path)
{
    const struct stat *const own = &sink->target.status;
    struct stat status;
    return sink->target.exists && S_ISREG(own->st_mode) &&
           (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status)) == 0 &&
           status.st_dev == own->st_dev && status.st_ino == own->st_ino;
}

static bool finish_batches(struct sink *sink, struct fault *fault)
{
    const struct batch *const last = crew_vacancy(sink->crew);
    bool written = (last->plain.length == 0 || submit(sink, fault)) && submit(sink, fault);
    while (written && !crew_is_idle(sink->crew))
        written = write_oldest(sink, fault);
    crew_free(sink->crew);
    sink->crew = NULL;
    return written;
}

bool sink_finish(struct sink *sink, struct fault *fault)
{
    return (sink->crew == NULL || finish_batches(sink, fault)) &&
           target_settle(&sink->target, fault);
}

bool sink_commit(struct sink *sink, struct fault *fault)
{
    return target_commit(&sink->target, fault);
}

void sink_tell_of_discard(const struct sink *sink)
{
    if (sink->target.place != NULL)
        message_print("%s: %s, since the run had an error; to keep the results before it, write to "
                      "standard output",
                      sink->target.name, sink->target.exists ? "left as it was" : "not written");
}

void sink_close(struct sink *sink)
{
    crew_free(sink->crew);
    target_close(&sink->target);
    free(sink);
}
