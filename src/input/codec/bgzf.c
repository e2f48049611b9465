/* BGZF is gzip in members that state their own size, so batches of them can be inflated side by
 * side. From the first thing that is no whole block, the plain decoder takes over. */
#include <inttypes.h>

#include "base/sizes.h"
#include "input/source/block.h"
#include "input/source/layers.h"

#define LARGEST_BLOCK (64 * KIB)
#define BATCH_SIZE (384 * KIB)

enum {
    HEADER_SIZE = 18,
    SMALLEST_BLOCK = HEADER_SIZE + 8,
    HAS_EXTRA_FIELD = 4,
};

struct task {
    struct block block;
    struct buffer packed;
    size_t size; /* inflated, as the blocks state it */
    uint64_t offset;
    const char *name;
};

struct bgzf {
    struct stream stream;
    struct crew *crew;
    uint64_t offset;
    bool blocks_ended;
    bool end_marked; /* the last block was empty */
    bool handed_over;
};

static size_t little_endian(const uint8_t *bytes, size_t count)
{
    size_t number = 0;
    while (count-- > 0)
        number = number << 8 | bytes[count];
    return number;
}

bool bgzf_starts(struct stream *stream)
{
    const struct span head = stream_peek(stream, HEADER_SIZE);
    return head.length >= HEADER_SIZE && span_starts_with(head, "\x1f\x8b\x08") &&
           (head.bytes[3] & HAS_EXTRA_FIELD) != 0 && memcmp(head.bytes + 12, "BC\2", 4) == 0;
}

static bool take_block(struct bgzf *bgzf, struct task *task)
{
    struct stream *const packed = bgzf->stream.inner;
    if (!bgzf_starts(packed))
        return false;
    const size_t stored = little_endian(stream_peek(packed, 0).bytes + HEADER_SIZE - 2, 2) + 1;
    const struct span block = stream_peek(packed, stored);
    if (stored < SMALLEST_BLOCK || block.length < stored)
        return false;
    const size_t size = little_endian(block.bytes + stored - 4, 4);
    if (size > LARGEST_BLOCK)
        return false;
    buffer_append(&task->packed, block.bytes, stored);
    task->size += size;
    stream_skip(packed, stored);
    bgzf->offset += stored;
    bgzf->end_marked = size == 0;
    return true;
}

static void run_task(void *memory)
{
    struct task *const task = memory;
    struct stream *const decoder =
        decoder_open(stream_of_span(buffer_span(&task->packed), task->name), task->offset);
    block_fill(&task->block, decoder, task->size + 1);
    if (!task->block.last) {
        task->block.failed = true;
        fault_set(&task->block.fault,
                  "%s: byte %" PRIu64 ": corrupt BGZF data: a block is larger than it states",
                  task->name, task->offset);
    }
    stream_close(decoder);
}

static void free_task(void *memory)
{
    struct task *const task = memory;
    buffer_free(&task->block.bytes);
    buffer_free(&task->packed);
}

/* It waits for input only when there is nothing else to hand on. */
static void submit_batches(struct bgzf *bgzf)
{
    struct stream *const packed = bgzf->stream.inner;
    struct task *task = NULL;
    while (!bgzf->blocks_ended && (task = crew_vacancy(bgzf->crew)) != NULL &&
           (crew_is_idle(bgzf->crew) || stream_ready(packed, 0))) {
        task->packed.length = 0;
        task->size = 0;
        task->offset = bgzf->offset;
        task->name = packed->origin->name;
        do
            bgzf->blocks_ended = !take_block(bgzf, task);
        while (!bgzf->blocks_ended && task->size + task->packed.length < BATCH_SIZE &&
               stream_ready(packed, 0));
        crew_submit(bgzf->crew);
    }
}

static size_t read_rest(struct bgzf *bgzf, uint8_t *target, size_t capacity)
{
    struct stream *const stream = &bgzf->stream;
    if (!bgzf->handed_over) {
        /* A download that stops may leave zeros, which the decoder would pass as padding. */
        const struct span next = stream_peek(stream->inner, 1);
        if (!bgzf->end_marked && next.length == 0)
            stream->origin->lacks_end_marker = true;
        else if (!bgzf->end_marked && next.bytes[0] == 0)
            return stream_fail(stream,
                               "byte %" PRIu64
                               ": the BGZF data lacks its end marker; the file is truncated",
                               bgzf->offset);
        stream->inner = decoder_open(stream->inner, bgzf->offset);
        bgzf->handed_over = true;
    }
    const size_t length = stream_read(stream->inner, target, capacity);
    if (length == 0)
        stream_inherit_fault(stream, stream->inner);
    return length;
}

static size_t read_blocks(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct bgzf *const bgzf = (struct bgzf *)stream;
    size_t length = 0;
    while (length == 0 && !stream->failed) {
        submit_batches(bgzf);
        if (crew_is_idle(bgzf->crew))
            return read_rest(bgzf, target, capacity);
        length = block_read(bgzf->crew, stream, target, capacity);
    }
    return length;
}

static bool is_ready(struct stream *stream, int milliseconds)
{
    return !crew_is_idle(((struct bgzf *)stream)->crew) ||
           stream_ready(stream->inner, milliseconds);
}

static void release(struct stream *stream)
{
    crew_free(((struct bgzf *)stream)->crew);
}

struct stream *bgzf_open(struct stream *packed, unsigned threads)
{
    static const struct stream_kind kind = {read_blocks, is_ready, release};
    struct bgzf *bgzf = stream_create(&kind, packed, sizeof *bgzf);
    bgzf->crew = crew_create(
        (struct crew_plan){threads > 1 ? threads : 0, sizeof(struct task), run_task, free_task});
    return &bgzf->stream;
}
