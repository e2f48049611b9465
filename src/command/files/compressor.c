#include "files/compressor.h"

#include "base/names.h"
#include "base/sizes.h"
#include "base/timing.h"

#define LARGEST_MEMBER (64 * KIB)

enum {
    /* Just under 64 KiB, so that input which does not shrink still fits in a member. */
    MEMBER_INPUT = 0xff00,
    BLOCK_SIZE = 8 * MEMBER_INPUT,
    HEADER_SIZE = 18,
    TRAILER_SIZE = 8,
};

static void put_little_endian(uint8_t *target, size_t number, size_t count)
{
    for (size_t at = 0; at < count; at++)
        target[at] = (uint8_t)(number >> 8 * at);
}

/* BGZF is gzip members of at most 64 KiB that state their own size, ending in an empty one. */
static void pack_member(void **state, struct span input, struct buffer *packed)
{
    static const uint8_t header[] = {0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, 'B', 'C', 2, 0};
    /* empty deflate data, exactly as in BGZF's end marker */
    static const uint8_t nothing[] = {3, 0};
    uint8_t *const member = buffer_reserve(packed, LARGEST_MEMBER);
    uint8_t *const body = member + HEADER_SIZE;
    uint32_t crc = 0;
    size_t length = sizeof nothing;
    memcpy(member, header, sizeof header);
    memcpy(body, nothing, sizeof nothing);
    if (input.length > 0)
        length =
            deflate_block(state, input, body, LARGEST_MEMBER - HEADER_SIZE - TRAILER_SIZE, &crc);
    put_little_endian(member + sizeof header, HEADER_SIZE + length + TRAILER_SIZE - 1, 2);
    put_little_endian(body + length, crc, 4);
    put_little_endian(body + length + 4, input.length, 4);
    packed->length += HEADER_SIZE + length + TRAILER_SIZE;
}

static void pack_bgzf(struct span block, struct buffer *packed)
{
    void *state = NULL;
    size_t at = 0;
    do {
        pack_member(&state, span_slice(block, at, size_min(block.length, at + MEMBER_INPUT)),
                    packed);
        at += MEMBER_INPUT;
    } while (at < block.length);
    if (state != NULL)
        deflate_finish(state);
}

const struct compressor compressor_bgzf = {.block_size = BLOCK_SIZE, .pack = pack_bgzf};

bool compressor_for(const char *path, const struct compressor **compressor, struct fault *fault)
{
    *compressor = NULL;
    if (!name_says_compressed(path))
        return true;
    if (name_ends_in(path, ".xz") || name_ends_in(path, ".bz2"))
        return fault_set(fault, "%s: output can be compressed only as .gz or .zst", path);
    *compressor = name_ends_in(path, ".zst") ? &compressor_zstd : &compressor_bgzf;
    const char *const missing = (*compressor)->missing;
    return missing == NULL ||
           fault_set(fault,
                     "%s: writing this needs %s, which this build lacks; name it .gz, or install "
                     "%s-dev and build again",
                     path, missing, missing);
}

struct block {
    const struct compressor *compressor;
    size_t file;
    struct buffer plain;
    struct buffer packed;
};

static void pack_block(void *task)
{
    struct block *const block = task;
    block->packed.length = 0;
    block->compressor->pack(buffer_span(&block->plain), &block->packed);
}

static void free_block(void *task)
{
    struct block *const block = task;
    buffer_free(&block->plain);
    buffer_free(&block->packed);
}

bool compression_bypass(const struct compression_queue *queue, size_t file, struct span bytes,
                        struct fault *fault)
{
    struct timing *const timing = pool_timing(queue->pool);
    const uint64_t start = timing_start(timing);
    const bool written = bytes.length == 0 || queue->write(queue->owner, file, bytes, fault);
    timing_stop(timing, TIMED_ASIDE, start);
    return written;
}

static bool write_oldest(struct compression_queue *queue, struct fault *fault)
{
    const struct block *const block = queue_wait(queue->blocks);
    const bool written = compression_bypass(queue, block->file, buffer_span(&block->packed), fault);
    queue_release(queue->blocks);
    return written;
}

/* A full queue writes its oldest block, so there is always a vacancy. The caller borrows that
 * vacancy's buffer, and so needs none of its own. */
bool compression_submit(struct compression_queue *queue, const struct compressor *compressor,
                        size_t file, struct buffer *plain, struct fault *fault)
{
    static const struct task_kind kind = {.urgency = URGENCY_COMPRESS,
                                          .size = sizeof(struct block),
                                          .run = pack_block,
                                          .release = free_block};
    if (queue->blocks == NULL)
        queue->blocks =
            queue_create(queue->pool, &kind, queue->blocks_per_thread * pool_threads(queue->pool));
    struct block *block = queue_vacancy(queue->blocks);
    block->compressor = compressor;
    block->file = file;
    buffer_reserve(plain, 0);
    buffer_swap(&block->plain, plain);
    queue_submit(queue->blocks);
    const bool written = queue_vacancy(queue->blocks) != NULL || write_oldest(queue, fault);
    block = queue_vacancy(queue->blocks);
    buffer_swap(&block->plain, plain);
    plain->length = 0;
    return written;
}

bool compression_finish(struct compression_queue *queue, struct fault *fault)
{
    bool written = true;
    while (written && queue->blocks != NULL && !queue_is_empty(queue->blocks))
        written = write_oldest(queue, fault);
    queue_free(queue->blocks);
    queue->blocks = NULL;
    return written;
}
