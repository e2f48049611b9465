/* Decompresses one or more concatenated streams, each with the codec that its magic number
 * names. */
#include <inttypes.h>

#include "base/sizes.h"
#include "input/codec/gzip_member.h"
#include "input/source/file.h"
#include "input/source/layers.h"

/* Keeps each call within the 32-bit lengths that some of the libraries take. */
#define MOST_AT_ONCE (64 * MIB)
/* A smaller file is decompressed on one thread, which is done before another would have started. */
#define SMALLEST_SHARED (128 * KIB)
#define BLOCK_SIZE (256 * KIB)
#define BLOCKS_AHEAD 4

struct magic {
    const struct codec *codec;
    const char *bytes; /* '?' stands for any byte but a newline */
    /* A file that ends within the magic number, but after at least this many of its bytes, is taken
     * for a truncated compressed file rather than for text. */
    size_t telling;
};

static const struct magic magics[] = {
    {&codec_gzip, "\x1f\x8b", 1},    {&codec_zstd, "(\xb5/\xfd", 2},
    {&codec_zstd, "?*M\x18", 4},     {&codec_xz, "\xfd\x37zXZ", 1},
    {&codec_bzip2, "BZh?1AY&SY", 3}, {&codec_bzip2, "BZh?\x17rE8P\x90", 3},
};

struct decoder {
    struct stream stream;
    const struct codec *codec;
    void *state;
    bool within;     /* a stream has started and not ended */
    bool holds_more; /* the codec ran out of room, so it may have output pending */
    uint64_t offset;

    /* The fields from here on let hand_over decode a broken gzip member again. */
    struct source_options options;
    bool only_gzip;
    uint64_t member_offset;
    uint64_t member_length; /* decoded bytes of the member that have been returned so far */
    bool handed_over;
};

/* Peeks one byte at a time, so as not to wait on a pipe that has sent just one short line. */
static bool has_magic(struct stream *stream, const struct magic *magic)
{
    for (size_t at = 0; magic->bytes[at] != '\0'; at++) {
        const struct span head = stream_peek(stream, at + 1);
        if (head.length == at)
            return at >= magic->telling;
        const bool fits = magic->bytes[at] == '?' ? head.bytes[at] != '\n'
                                                  : head.bytes[at] == (uint8_t)magic->bytes[at];
        if (!fits)
            return false;
    }
    return true;
}

const struct codec *decoder_codec_at(struct stream *stream)
{
    for (size_t index = 0; index < COUNT_OF(magics); index++) {
        if (has_magic(stream, &magics[index]))
            return magics[index].codec;
    }
    return NULL;
}

static void consume(struct decoder *decoder, size_t length)
{
    stream_skip(decoder->stream.inner, length);
    decoder->offset += length;
}

/* Skips the zeros that tape blocks and xz put between streams. Returns whether anything follows. */
static bool skip_padding(struct decoder *decoder)
{
    for (struct span head; (head = stream_peek(decoder->stream.inner, 1)).length > 0;) {
        size_t zeros = 0;
        while (zeros < head.length && head.bytes[zeros] == 0)
            zeros++;
        consume(decoder, zeros);
        if (zeros < head.length)
            return true;
    }
    stream_inherit_fault(&decoder->stream, decoder->stream.inner);
    return false;
}

static void release(struct stream *stream)
{
    struct decoder *const decoder = (struct decoder *)stream;
    if (decoder->state != NULL)
        decoder->codec->finish(decoder->state);
    decoder->state = NULL;
}

static bool start_stream(struct decoder *decoder)
{
    struct stream *const stream = &decoder->stream;
    if (!skip_padding(decoder))
        return false;
    const struct codec *const codec = decoder_codec_at(stream->inner);
    if (codec == NULL)
        return stream_fail(stream,
                           "byte %" PRIu64 ": the compressed data is followed by something else; "
                           "the file is corrupt, or was joined to a plain one",
                           decoder->offset);
    if (codec->missing != NULL)
        return stream_fail(stream,
                           "reading %s needs %s, which this build lacks; pipe it through `%s -dc`, "
                           "or install %s-dev and build again",
                           codec->name, codec->missing, codec->name, codec->missing);
    if (codec != decoder->codec)
        release(stream);
    decoder->codec = codec;
    decoder->state = codec->start(decoder->state);
    decoder->within = true;
    decoder->only_gzip &= codec == &codec_gzip;
    decoder->member_offset = decoder->offset;
    decoder->member_length = 0;
    return true;
}

size_t decoder_fail_corrupt(struct stream *stream, uint64_t offset, const struct codec *codec,
                            const char *cause)
{
    return stream_fail(stream, "byte %" PRIu64 ": corrupt or unreadable %s data: %s", offset,
                       codec->name, cause);
}

size_t decoder_fail_cut(struct stream *stream, uint64_t offset, const struct codec *codec)
{
    return stream_fail(stream, "byte %" PRIu64 ": the %s data ends too soon; the file is truncated",
                       offset, codec->name);
}

/* Decodes a broken gzip member again with our own inflater, skipping the bytes that were already
 * returned. Each library stops at a slightly different place near a fault, and a run with several
 * threads uses our inflater anyway. Letting it decide here too makes the output and the message the
 * same at any -j. */
static void hand_over(struct decoder *decoder)
{
    struct stream *const stream = &decoder->stream;
    file_seek(stream->inner, decoder->member_offset);
    stream->inner = gunzip_open(stream->inner, decoder->member_offset, decoder->options);
    decoder->handed_over = true;
    for (uint64_t left = decoder->member_length, length = 1; left > 0 && length > 0;
         left -= length) {
        length = size_min(left, stream_peek(stream->inner, 1).length);
        stream_skip(stream->inner, (size_t)length);
    }
}

static size_t decode(struct decoder *decoder, uint8_t *target, size_t room)
{
    struct stream *const stream = &decoder->stream;
    const struct span input = stream_peek(stream->inner, decoder->holds_more ? 0 : 1);
    const size_t offered = size_min(input.length, MOST_AT_ONCE);
    const bool starved = offered == 0 && !decoder->holds_more;
    struct codec_flow flow = {.input = {input.bytes, offered}, .room = room};
    flow.output = target;
    const enum codec_result result = decoder->codec->decode(decoder->state, &flow);
    consume(decoder, offered - flow.input.length);
    decoder->within = result == CODEC_GO_ON;
    decoder->holds_more = decoder->within && flow.room == 0;
    const bool cut = decoder->within && starved && flow.room == room;
    if ((cut || result == CODEC_FAULT) && decoder->only_gzip && file_can_seek(stream->inner)) {
        hand_over(decoder);
        return 0;
    }
    if (result == CODEC_FAULT)
        decoder_fail_corrupt(stream, decoder->offset, decoder->codec, flow.cause);
    else if (cut && !stream_inherit_fault(stream, stream->inner))
        decoder_fail_cut(stream, decoder->offset, decoder->codec);
    decoder->member_length += room - flow.room;
    return room - flow.room;
}

static size_t read_decoded(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct decoder *const decoder = (struct decoder *)stream;
    size_t length = 0;
    while (length == 0 && !stream->failed && !decoder->handed_over &&
           (decoder->within || start_stream(decoder)))
        length = decode(decoder, target, size_min(capacity, MOST_AT_ONCE));
    return decoder->handed_over ? stream_pass_on(stream, target, capacity) : length;
}

static bool is_ready(struct stream *stream, int milliseconds)
{
    return ((struct decoder *)stream)->holds_more || stream_ready(stream->inner, milliseconds);
}

struct stream *decoder_open(struct stream *packed, uint64_t offset, struct source_options options)
{
    static const struct stream_kind kind = {
        .read = read_decoded, .ready = is_ready, .release = release};
    struct decoder *decoder = stream_create(&kind, packed, sizeof *decoder);
    decoder->offset = offset;
    decoder->options = options;
    decoder->options.pool = NULL; /* a decoder may run as a task, which must not wait for others */
    decoder->only_gzip = true;
    return &decoder->stream;
}

/* The task that decodes ahead. */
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

static void release_ahead(struct stream *stream)
{
    queue_free(((struct ahead *)stream)->blocks);
}

/* Reads `inner` ahead, in tasks that run one at a time. A decoder that only one thread can run then
 * works beside the search instead of holding it up. Only for a regular file: a pipe could block a
 * task indefinitely. */
static struct stream *ahead_open(struct stream *inner, struct pool *pool)
{
    static const struct stream_kind kind = {
        .read = read_ahead, .lend = lend, .busy = is_busy, .release = release_ahead};
    static const struct task_kind task = {.urgency = URGENCY_DECODE,
                                          .one_at_a_time = true,
                                          .size = sizeof(struct block),
                                          .run = fill_block,
                                          .release = free_block};
    struct ahead *ahead = stream_create(&kind, inner, sizeof *ahead);
    ahead->blocks = queue_create(pool, &task, BLOCKS_AHEAD);
    return &ahead->stream;
}

/* With one thread, ordinary gzip goes through a library, but only
 * if the file is seekable: hand_over must be able to go back to the start of a broken member. All
 * other gzip goes through gunzip.c. Only the outermost compression of a file uses the pool. */
struct stream *decoder_add_layer(struct stream *packed, struct source_options options)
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
