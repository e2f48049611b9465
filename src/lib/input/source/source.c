/* Stacks the layers that a file's first bytes call for. */
#include "input/source/source.h"

#include "base/names.h"
#include "base/sizes.h"
#include "input/codec/gzip_member.h"
#include "input/source/file.h"
#include "input/source/foreign.h"
#include "input/source/layers.h"

enum {
    MOST_COMPRESSIONS = 3, /* a browser or a pipeline may compress a file once more */

    BLOCKS_AHEAD = 4,
};

/* A smaller file is decompressed on one thread, which is done before another would have started. */
#define SMALLEST_SHARED (128 * KIB)
#define READ_SIZE (256 * KIB)
#define HEAD_SIZE (64 * KIB)

_Static_assert(HEAD_SIZE >= FOREIGN_HEAD, "foreign formats are told from the head");

const char *source_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "(standard input)" : path;
}

bool source_refuse_output(const char *path, struct fault *fault)
{
    return fault_set(fault, "%s: this input is also an output; write to another file",
                     source_name(path));
}

#define BLOCK_SIZE (256 * KIB)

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

/* Reads `inner` ahead, in tasks that run one at a time. A decoder that only one thread can run then
 * works beside the search instead of holding it up. Only for a regular file: a pipe could block a
 * task indefinitely. */
static struct stream *ahead_open(struct stream *inner, struct pool *pool)
{
    static const struct stream_kind kind = {
        .read = read_ahead, .lend = lend, .busy = is_busy, .release = release};
    static const struct task_kind task = {.urgency = URGENCY_DECODE,
                                          .one_at_a_time = true,
                                          .size = sizeof(struct block),
                                          .run = fill_block,
                                          .release = free_block};
    struct ahead *ahead = stream_create(&kind, inner, sizeof *ahead);
    ahead->blocks = queue_create(pool, &task, BLOCKS_AHEAD);
    return &ahead->stream;
}

/* Adds one layer of decompression. With one thread, ordinary gzip goes through a library, but only
 * if the file is seekable: decoder.c must be able to go back to the start of a broken member. All
 * other gzip goes through gunzip.c. Only the outermost compression of a file uses the pool. */
static struct stream *decompress(struct stream *packed, struct source_options options)
{
    struct stream_origin *const origin = packed->origin;
    if (origin->compressed ||
        (origin->regular && origin->size < SMALLEST_SHARED && options.piece_size == 0))
        options.pool = NULL;
    origin->compressed = true;
    if (decoder_codec_at(packed) == &codec_gzip &&
        (options.pool != NULL || !file_can_seek(packed) ||
         gzip_starts_bgzf(stream_peek(packed, BGZF_HEADER_SIZE))))
        return gunzip_open(packed, 0, options);
    struct stream *const stream = decoder_open(packed, 0, options);
    return options.pool != NULL && origin->regular ? ahead_open(stream, options.pool) : stream;
}

/* Refuses contents that would otherwise be searched as binary text and seem to have no match: a
 * foreign format, too many layers of compression, or a compressed file whose start is corrupt. */
static bool check_contents(struct stream *stream, bool decompressed, struct fault *fault)
{
    const char *const name = stream->origin->name;
    if (decoder_codec_at(stream) != NULL)
        return fault_set(fault, "%s: this is compressed over %d times; unpack it first", name,
                         MOST_COMPRESSIONS);
    const struct span head = stream_peek_head(stream, HEAD_SIZE);
    if (head.length == 0 && stream->failed) {
        *fault = stream->fault;
        return false;
    }
    if (!foreign_check(head, name, fault))
        return false;
    if (!decompressed && name_says_compressed(name) && memchr(head.bytes, 0, head.length) != NULL)
        return fault_set(fault,
                         "%s: byte 0: this is named like a compressed file, but does not start as "
                         "gzip, zstd, xz or bzip2 does; it is corrupt",
                         name);
    return true;
}

struct stream *source_decode(struct stream *stream, struct source_options options,
                             struct fault *fault)
{
    size_t compressions = 0;
    for (; compressions < MOST_COMPRESSIONS && decoder_codec_at(stream) != NULL; compressions++)
        stream = decompress(stream, options);
    if (foreign_is_bam(stream_peek_line(stream, sizeof BAM_MAGIC)))
        return stream;
    stream = encoding_open(stream);
    if ((options.takes_foreign && decoder_codec_at(stream) == NULL) ||
        check_contents(stream, compressions > 0, fault))
        return line_ends_open(stream);
    stream_close(stream);
    return NULL;
}

static void read_all(struct stream *stream, const struct source_limits *limits,
                     struct buffer *bytes)
{
    const size_t start = bytes->length;
    bool over = stream->origin->size > limits->size;
    if (!over)
        buffer_reserve(bytes, (size_t)stream->origin->size + 1);
    for (size_t length = 1; length > 0 && !over;) {
        uint8_t *const target =
            buffer_reserve(bytes, bytes->length < bytes->capacity ? 1 : READ_SIZE);
        length = stream_read(stream, target, size_min(bytes->capacity - bytes->length, READ_SIZE));
        bytes->length += length;
        over = bytes->length - start > limits->size;
        if (limits->check != NULL && !limits->check(limits->context, buffer_span(bytes), stream))
            break;
    }
    if (over)
        stream_fail(stream, "this list is over the limit of %zu bytes", limits->size);
}

bool source_read_file(const char *path, const struct source_limits *limits, struct buffer *bytes,
                      struct notes *notes, struct fault *fault)
{
    const struct source_options options = {.kernels = simd_available(0)};
    struct stream *const file = file_open(path, source_name(path), fault);
    struct stream *const stream = file != NULL ? source_decode(file, options, fault) : NULL;
    if (stream == NULL)
        return false;
    if (foreign_is_bam(stream_peek(stream, 0))) {
        stream_close(stream);
        return foreign_refuse_bam(source_name(path), fault);
    }
    read_all(stream, limits != NULL ? limits : &(struct source_limits){.size = SIZE_MAX / 2},
             bytes);
    const bool read = !stream->failed;
    if (read)
        stream_note_end(stream, notes);
    else
        *fault = stream->fault;
    stream_close(stream);
    return read;
}
