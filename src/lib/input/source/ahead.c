/* Reads a stream ahead, in tasks that run one at a time. A decoder that only one thread can run
 * then works beside the search instead of holding it up. */
#include "base/sizes.h"
#include "input/source/layers.h"

#define BLOCK_SIZE (256 * KIB)

enum {
    BLOCKS_AHEAD = 4,
};

struct block {
    struct stream *from;
    struct buffer bytes;
    size_t used;
};

struct ahead {
    struct stream stream;
    struct task_queue *blocks;
};

static void fill_block(void *task)
{
    struct block *const block = task;
    struct buffer *const bytes = &block->bytes;
    block->used = bytes->length = 0;
    buffer_reserve(bytes, BLOCK_SIZE);
    for (size_t length = 1; length > 0 && bytes->length < BLOCK_SIZE; bytes->length += length)
        length = stream_read(block->from, bytes->bytes + bytes->length, BLOCK_SIZE - bytes->length);
}

static void free_block(void *task)
{
    buffer_free(&((struct block *)task)->bytes);
}

static struct task_queue *submit_blocks(struct stream *stream)
{
    struct task_queue *const blocks = ((struct ahead *)stream)->blocks;
    for (struct block *block = NULL; (block = queue_vacancy(blocks)) != NULL; queue_submit(blocks))
        block->from = stream->inner;
    return blocks;
}

static size_t read_ahead(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct task_queue *const blocks = submit_blocks(stream);
    struct block *const block = queue_wait(blocks);
    const size_t length = size_min(capacity, block->bytes.length - block->used);
    memcpy(target, block->bytes.bytes + block->used, length);
    block->used += length;
    /* An empty block means that the inner stream has ended. No task changes that stream any more,
     * so its fault can be read safely. */
    if (length == 0)
        stream_inherit_fault(stream, stream->inner);
    else if (block->used == block->bytes.length)
        queue_release(blocks);
    return length;
}

static bool lend(struct stream *stream, struct buffer *bytes, size_t *first)
{
    struct task_queue *const blocks = submit_blocks(stream);
    struct block *const block = queue_wait(blocks);
    if (block->bytes.length == 0)
        return false;
    buffer_swap(bytes, &block->bytes);
    *first = block->used;
    queue_release(blocks);
    return true;
}

static bool is_busy(struct stream *stream)
{
    return queue_poll(submit_blocks(stream)) == NULL;
}

static void release(struct stream *stream)
{
    queue_free(((struct ahead *)stream)->blocks);
}

struct stream *ahead_open(struct stream *inner, struct pool *pool)
{
    static const struct stream_kind kind = {
        .read = read_ahead, .lend = lend, .busy = is_busy, .release = release};
    static const struct task_kind task = {URGENCY_DECODE, true, sizeof(struct block), fill_block,
                                          free_block};
    struct ahead *ahead = stream_create(&kind, inner, sizeof *ahead);
    ahead->blocks = queue_create(pool, &task, BLOCKS_AHEAD);
    return &ahead->stream;
}
