/* Reads a stream on a thread of its own, so that decompression runs beside the search. */
#include "base/sizes.h"
#include "input/source/block.h"
#include "input/source/layers.h"

#define BLOCK_SIZE (256 * KIB)

struct task {
    struct block block;
    struct stream *from;
};

struct ahead {
    struct stream stream;
    struct crew *crew;
};

static void run_task(void *memory)
{
    struct task *const task = memory;
    block_fill(&task->block, task->from, BLOCK_SIZE);
}

static void free_task(void *memory)
{
    buffer_free(&((struct task *)memory)->block.bytes);
}

static size_t read_ahead(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct crew *const crew = ((struct ahead *)stream)->crew;
    for (struct task *task = NULL; (task = crew_vacancy(crew)) != NULL; crew_submit(crew))
        task->from = stream->inner;
    return block_read(crew, stream, target, capacity);
}

static void release(struct stream *stream)
{
    crew_free(((struct ahead *)stream)->crew);
}

struct stream *ahead_open(struct stream *inner)
{
    static const struct stream_kind kind = {.read = read_ahead, .release = release};
    struct ahead *ahead = stream_create(&kind, inner, sizeof *ahead);
    ahead->crew = crew_create((struct crew_plan){1, sizeof(struct task), run_task, free_task});
    return &ahead->stream;
}
