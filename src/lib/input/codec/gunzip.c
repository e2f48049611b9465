/* Presents a gzip_chain (see gzip_chain.h) as an ordinary stream of inflated bytes.
 *
 * The chain has no thread of its own. Every read, and every question whether a read would wait,
 * first advances the chain and then looks at the oldest yield, which is a run of inflated bytes
 * with its CRCs. The yield's checksums are compared with the members' trailers, and its bytes are
 * then copied out or lent whole. If the yield is not done, the reading thread runs tasks meanwhile.
 *
 * For example, take two members, A and B, followed by a zstd stream:
 *
 *     yield 1   the start of A                its CRC is kept in `sum`
 *     yield 2   the rest of A, and all of B   A's two CRCs are combined; A and B are checked
 *     the end   CHAIN_AT_OTHER                decoder.c takes over at the zstd stream
 *
 * If A's checksum is wrong, the reader gets all of A, none of B, and then the fault.
 *
 * Invariants:
 *
 * - Yields are checked and delivered in order, and each is checked once.
 * - The chain's end, faulty or not, is acted on only after all yields have been delivered.
 * - Once `handed_over` is set, the chain is freed and reads pass to the inner stream. */
#include <inttypes.h>

#include "base/sizes.h"
#include "input/codec/gzip_chain.h"
#include "input/codec/gzip_member.h"
#include "input/source/layers.h"

struct gunzip {
    struct stream stream;
    struct gzip_chain chain;
    struct member_sum sum;
    bool handed_over;
};

/* Returns the oldest yield that has bytes or a fault left to deliver, or NULL if no such yield is
 * done yet. Releases the yields that are used up. */
static struct gzip_yield *poll_yield(struct gunzip *gunzip)
{
    struct task_queue *const yields = gunzip->chain.yields;
    for (;; queue_release(yields)) {
        gzip_chain_advance(&gunzip->chain);
        struct gzip_yield *const yield = queue_poll(yields);
        if (yield != NULL && !yield->checked)
            gzip_yield_check(yield, &gunzip->sum);
        if (yield == NULL || yield->first < yield->bytes.length || yield->fault_offset != 0)
            return yield;
    }
}

/* After poll_yield returned NULL: whether the chain is waiting for a task, as opposed to having
 * ended or waiting for input. */
static bool awaits_task(const struct gzip_chain *chain)
{
    return !queue_is_empty(chain->yields) || (chain->end == CHAIN_GOES_ON && !chain->starved);
}

/* As poll_yield, but waits for tasks and for input. Returns NULL after the last yield. */
static struct gzip_yield *await_yield(struct gunzip *gunzip)
{
    struct gzip_chain *const chain = &gunzip->chain;
    for (;;) {
        const uint64_t events = pool_events(chain->options.pool);
        struct gzip_yield *const yield = poll_yield(gunzip);
        if (yield != NULL)
            return yield;
        if (awaits_task(chain))
            pool_help_or_wait(chain->options.pool, events);
        else if (chain->end != CHAIN_GOES_ON)
            return NULL;
        else
            tape_extend(chain->tape);
    }
}

/* Lets the general decoder go on from the first byte that is not gzip. */
static void hand_over(struct gunzip *gunzip)
{
    struct gzip_chain *const chain = &gunzip->chain;
    gzip_chain_free(chain);
    tape_seek(chain->tape, gzip_chain_offset(chain));
    chain->tape->pinned = UINT64_MAX;
    gunzip->stream.inner =
        decoder_open(&chain->tape->stream, gzip_chain_offset(chain), chain->options);
    gunzip->handed_over = true;
}

/* After the last yield, acts on the reason why the chain ended. */
static void conclude(struct gunzip *gunzip)
{
    struct stream *const stream = &gunzip->stream;
    const struct gzip_chain *const chain = &gunzip->chain;
    if (chain->end == CHAIN_AT_OTHER)
        hand_over(gunzip);
    else if (chain->end == CHAIN_CORRUPT)
        decoder_fail_corrupt(stream, gzip_chain_offset(chain), &codec_gzip, chain->cause);
    else if (chain->end == CHAIN_UNMARKED)
        stream_fail(stream,
                    "byte %" PRIu64 ": the BGZF data lacks its end marker; the file is truncated",
                    gzip_chain_offset(chain));
    else if (stream_inherit_fault(stream, chain->tape->stream.inner))
        return;
    else if (chain->end == CHAIN_CUT)
        decoder_fail_cut(stream, chain->tape->end, &codec_gzip);
    else if (chain->lacks_end_marker)
        stream->origin->lacks_end_marker = true;
}

static size_t read_inflated(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct gunzip *const gunzip = (struct gunzip *)stream;
    struct gzip_yield *const yield = gunzip->handed_over ? NULL : await_yield(gunzip);
    if (yield == NULL) {
        if (!gunzip->handed_over)
            conclude(gunzip);
        return gunzip->handed_over ? stream_pass_on(stream, target, capacity) : 0;
    }
    const size_t length = size_min(capacity, yield->bytes.length - yield->first);
    if (length == 0)
        return decoder_fail_corrupt(stream, yield->fault_offset, &codec_gzip, "wrong checksum");
    memcpy(target, yield->bytes.bytes + yield->first, length);
    yield->first += length;
    return length;
}

static bool lend(struct stream *stream, struct buffer *bytes, size_t *first)
{
    struct gunzip *const gunzip = (struct gunzip *)stream;
    struct gzip_yield *const yield = gunzip->handed_over ? NULL : await_yield(gunzip);
    if (yield == NULL || yield->first == yield->bytes.length)
        return false;
    buffer_swap(bytes, &yield->bytes);
    *first = yield->first;
    yield->first = yield->bytes.length = 0;
    return true;
}

static bool is_busy(struct stream *stream)
{
    struct gunzip *const gunzip = (struct gunzip *)stream;
    return !gunzip->handed_over && poll_yield(gunzip) == NULL && awaits_task(&gunzip->chain);
}

static bool can_go_on(struct gunzip *gunzip)
{
    return poll_yield(gunzip) != NULL || awaits_task(&gunzip->chain) ||
           gunzip->chain.end != CHAIN_GOES_ON;
}

/* Compressed bytes may arrive that do not yet inflate to anything. So the stream is ready only once
 * the chain has tried them and can go on. */
static bool is_ready(struct stream *stream, int milliseconds)
{
    struct gunzip *const gunzip = (struct gunzip *)stream;
    if (gunzip->handed_over)
        return stream_ready(stream->inner, milliseconds);
    bool ready = can_go_on(gunzip);
    while (!ready && stream_ready(stream->inner, milliseconds))
        ready = can_go_on(gunzip);
    return ready;
}

static void release(struct stream *stream)
{
    gzip_chain_free(&((struct gunzip *)stream)->chain);
}

bool gunzip_starts_bgzf(struct stream *packed)
{
    return gzip_starts_bgzf(stream_peek(packed, BGZF_HEADER_SIZE));
}

struct stream *gunzip_open(struct stream *packed, uint64_t offset, struct source_options options)
{
    static const struct stream_kind kind = {read_inflated, lend, is_busy, is_ready, release};
    const bool bgzf = offset == 0 && gunzip_starts_bgzf(packed);
    struct tape *const tape = tape_open(packed, offset);
    struct gunzip *const gunzip = stream_create(&kind, &tape->stream, sizeof *gunzip);
    gzip_chain_start(&gunzip->chain, tape, options, bgzf);
    return &gunzip->stream;
}
