/* Inflates one gzip stream on all threads, with no index.
 *
 * Deflate resists that in two ways: nothing marks where a block starts, and a match may copy from
 * the 32 KiB before it, the window. So the compressed bytes are cut into pieces at fixed offsets.
 * A piece's task guesses where its first block starts (gzip_piece.c), and decodes into 16-bit
 * symbols, each of which is a byte or a marker for some byte of the unknown window (inflater.c).
 *
 * The *chain* is the part that goes in order. It has an inflater that knows the true place and the
 * true window. If a piece started just where that inflater stands, the guess was right: the chain
 * resolves the piece's last 32 KiB to get the next window, leaps to where the piece stopped, and
 * leaves the other markers to the task of an *output*. A piece that is still at work when the chain
 * reaches it is told the window, and needs no more markers. Wherever no piece starts, the inflater
 * decodes on by itself, a *turn* at a time. So a wrong guess, a stream of stored blocks or a slow
 * pipe costs only time, and every fault is found by that one inflater, at the same place at any -j.
 *
 * For example, with pieces of 100 bytes and the inflater at a block that starts at byte 130:
 *
 *     piece        its guess   what the chain does
 *     [100, 200)   130         adopts it, and leaps to 215, where the piece stopped
 *     [200, 300)   204         drops it: 204 lies within a block, so the guess was wrong
 *     [300, 400)   320         inflates from 215 to 320 by itself, and then adopts it
 *
 * The chain has no thread of its own. Every read, and every question whether a read would wait,
 * first advances the chain and then looks at the oldest output. Its CRCs are combined with those
 * before it and compared with the members' trailers. If a member's checksum is wrong, the reader
 * gets all of that member, none of the next, and then the fault.
 *
 * Invariants:
 *
 * - The inflater's place, `window` and `history` are always the true ones. A piece changes them
 *   only if it started at that place and copied from no further back than `history`.
 * - Outputs are submitted, checked and delivered in order, with no gap and no overlap.
 * - The tape stays pinned at or before both the inflater's place and the oldest piece.
 * - The chain's end, faulty or not, is acted on only after all outputs have been delivered. */
#include <inttypes.h>
#include <zlib.h>

#include "base/sizes.h"
#include "input/codec/gzip_member.h"
#include "input/codec/gzip_piece.h"
#include "input/source/layers.h"

/* The output of one piece, or of one turn of the chain's own inflater. Its task replaces markers
 * with the window's bytes and computes CRCs. */
struct output {
    const struct simd_kernels *kernels;
    size_t symbol_count; /* symbols after the window of markers; 0 if `bytes` is already filled */
    struct buffer symbols;
    struct symbol_meanings meanings;
    /* The ends of the members to check. Their `at` includes the INFLATE_WINDOW symbols in front of
     * the output. */
    struct buffer member_ends;

    struct buffer bytes;
    size_t first;       /* the first of `bytes` that has not been delivered */
    struct buffer crcs; /* a uint32_t for the bytes up to each member's end, and one for the rest */
    bool checked;
    uint64_t fault_offset; /* if not 0, `bytes` end with a member whose checksum is wrong */
};

/* The CRC and size so far of the current member. Both are 0 at its start. */
struct member_sum {
    uint32_t crc;
    uint32_t size;
};

static size_t member_count(const struct output *output)
{
    return output->member_ends.length / sizeof(struct member_end);
}

static const struct member_end *member_at(const struct output *output, size_t index)
{
    return (const struct member_end *)(const void *)output->member_ends.bytes + index;
}

/* The output's bytes that belong to member `index`. An index equal to member_count gives the bytes
 * after the last trailer, whose member goes on in the next output. */
static struct span member_bytes(const struct output *output, size_t index)
{
    const struct span all =
        span_slice(buffer_span(&output->bytes), output->first, output->bytes.length);
    return span_slice(all, index > 0 ? member_at(output, index - 1)->at - INFLATE_WINDOW : 0,
                      index < member_count(output) ? member_at(output, index)->at - INFLATE_WINDOW
                                                   : all.length);
}

static void resolve_output(void *task)
{
    struct output *const output = task;
    if (output->symbol_count > 0) {
        output->kernels->resolve_symbols(
            (const uint16_t *)(void *)output->symbols.bytes + INFLATE_WINDOW, output->symbol_count,
            output->meanings.bytes,
            buffer_reserve_huge(&output->bytes, output->symbols.capacity / sizeof(uint16_t)));
        output->bytes.length = output->symbol_count;
    }
    buffer_reserve(&output->bytes, 0);
    output->crcs.length = 0;
    for (size_t index = 0; index <= member_count(output); index++) {
        const uint32_t crc = gzip_crc(0, member_bytes(output, index));
        buffer_append(&output->crcs, &crc, sizeof crc);
    }
}

static void free_output(void *task)
{
    struct output *const output = task;
    buffer_free(&output->symbols);
    buffer_free(&output->member_ends);
    buffer_free(&output->bytes);
    buffer_free(&output->crcs);
}

/* Must be called for each output in order, once its task is done. At a wrong checksum, it cuts the
 * output's bytes after that member and sets `fault_offset`. */
static void check_output(struct output *output, struct member_sum *sum)
{
    const uint32_t *const crcs = (const void *)output->crcs.bytes;
    output->checked = true;
    for (size_t index = 0;; index++) {
        const struct span bytes = member_bytes(output, index);
        sum->crc = sum->crc == 0
                       ? crcs[index]
                       : (uint32_t)crc32_combine(sum->crc, crcs[index], (z_off_t)bytes.length);
        sum->size += (uint32_t)bytes.length;
        if (index == member_count(output))
            return;
        const struct member_end *const end = member_at(output, index);
        if (sum->crc != end->crc || sum->size != end->size) {
            output->bytes.length = (size_t)(bytes.bytes - output->bytes.bytes) + bytes.length;
            output->fault_offset = end->offset;
            return;
        }
        *sum = (struct member_sum){0};
    }
}

enum chain_end {
    CHAIN_GOES_ON,
    CHAIN_AT_END,   /* the input ended between members, as it should */
    CHAIN_AT_OTHER, /* at something that is not gzip */
    CHAIN_CUT,      /* the input ended within a member */
    CHAIN_UNMARKED, /* zeros follow BGZF members where the end marker or more data is due */
    CHAIN_CORRUPT,
};

struct gzip_chain {
    struct stream stream;
    bool handed_over; /* the queues are freed, and reads pass to the inner stream */
    struct member_sum sum;

    struct task_queue *outputs;
    enum chain_end end;    /* what comes after the last output */
    const char *cause;     /* what is wrong, after CHAIN_CORRUPT */
    bool starved;          /* the chain cannot go on until the tape has more input */
    bool lacks_end_marker; /* all members so far are BGZF, and the last was not empty */

    struct tape *tape;
    struct source_options options;
    struct inflater inflater;
    uint8_t window[INFLATE_WINDOW];
    size_t history;      /* how many bytes at the window's end belong to the current member */
    struct buffer input; /* for the inflater; it ends at the tape's position */
    bool in_bgzf;
    bool only_bgzf;

    struct task_queue *pieces;
    uint64_t next_piece;
    size_t piece_size;
    unsigned misses;      /* wrong guesses in a row */
    uint64_t alone_until; /* after repeated misses, no piece is submitted before this offset */
};

/* The offset of the first compressed byte that has not been consumed entirely. */
static inline uint64_t offset_of(const struct gzip_chain *chain)
{
    return chain->inflater.place.bit / 8;
}

/* Sizes in compressed bytes. Pieces start small, so that a search that ends early wastes little.
 * They are then sized by the compression ratio, to inflate to about the usual amounts below. */
#define FIRST_PIECE (128 * KIB)
#define SMALLEST_PIECE (16 * KIB)
#define LARGEST_PIECE (1024 * KIB)
/* What a piece should inflate to: enough to repay the search for its start, but little enough to
 * stay in the cache. */
#define USUAL_SYMBOLS (1536 * KIB)
#define USUAL_BGZF_BYTES (512 * KIB)

/* A piece reads past its end to finish its last block, but by no more than LONGEST_OVERHANG; most
 * compressors keep blocks well below that. A piece is submitted once the tape holds the usual
 * overhang too. */
#define LONGEST_OVERHANG (512 * KIB)
#define USUAL_OVERHANG (128 * KIB)
/* How much the chain's own inflater reads at a time, and how much it may put out in one turn. */
#define TURN_INPUT (64 * KIB)
#define TURN_OUTPUT (256 * KIB)

enum {
    MOST_DOUBLINGS = 6, /* limits how far the pause after wrong guesses grows */
    /* If the options fix the piece size, a piece's output is limited to this many times that size,
     * so that tests reach the limit with small pieces too. */
    MOST_RATIO = 12,
};

static void release(struct stream *stream)
{
    struct gzip_chain *const chain = (struct gzip_chain *)stream;
    queue_free(chain->pieces);
    queue_free(chain->outputs);
    buffer_free(&chain->input);
    chain->pieces = chain->outputs = NULL;
}

/* Returns false if no piece can be submitted now. With one thread only BGZF is cut into pieces,
 * since its members go whole through a library and need no markers. */
static bool submit_piece(struct gzip_chain *chain)
{
    struct tape *const tape = chain->tape;
    struct gzip_piece *const piece = queue_vacancy(chain->pieces);
    if (piece == NULL || offset_of(chain) < chain->alone_until ||
        (chain->options.pool == NULL && !chain->in_bgzf))
        return false;
    const uint64_t from = size_max(chain->next_piece, offset_of(chain));
    const uint64_t to = from + chain->piece_size;
    const bool idle = queue_is_empty(chain->pieces) && queue_is_empty(chain->outputs);
    if (!tape_fill(tape, to + size_min(chain->piece_size, USUAL_OVERHANG), idle) &&
        !(tape->complete && from < tape->end))
        return false;
    piece->view = tape_view(tape, from, to + LONGEST_OVERHANG);
    piece->to = chain->next_piece = size_min(to, tape->end);
    piece->bgzf = chain->in_bgzf;
    piece->told = false;
    piece->most_symbols = size_min(2 * USUAL_SYMBOLS, chain->options.piece_size != 0
                                                          ? MOST_RATIO * chain->options.piece_size
                                                          : SIZE_MAX);
    piece->inflater.kernels = chain->options.kernels;
    queue_submit(chain->pieces);
    return true;
}

static struct output *start_output(const struct gzip_chain *chain)
{
    struct output *const output = queue_vacancy(chain->outputs);
    output->kernels = chain->options.kernels;
    output->symbol_count = output->first = 0;
    output->bytes.length = output->member_ends.length = 0;
    output->checked = false;
    return output;
}

/* Updates `history`, and what is known about BGZF, from the members that a piece or a turn met. */
static void note_members(struct gzip_chain *chain, const struct inflate_flow *flow)
{
    const struct buffer *const ends = flow->member_ends;
    chain->in_bgzf = (chain->in_bgzf || flow->met_bgzf_member) && !flow->met_plain_member;
    chain->only_bgzf &= !flow->met_plain_member;
    if (ends->length > 0)
        chain->lacks_end_marker =
            ((const struct member_end *)(void *)(ends->bytes + ends->length))[-1].size != 0;
    chain->lacks_end_marker &= chain->only_bgzf;

    const size_t history = flow->member_started
                               ? flow->output.at - flow->output.floor
                               : chain->history + size_sub_or_zero(flow->output.at, INFLATE_WINDOW);
    chain->history = size_min(history, INFLATE_WINDOW);
}

/* Computes the next window at once, and leaves the piece's other markers to the output's task. */
static void adopt_symbols(struct gzip_chain *chain, struct gzip_piece *piece, struct output *output)
{
    symbol_meanings_set(&output->meanings, chain->window);
    output->symbol_count = piece->flow.output.at - INFLATE_WINDOW;
    /* The next window is the last 32 KiB of symbols. If the piece put out less than that, they
     * include some of the markers in front of its output, which resolve to the end of the old
     * window. */
    output->kernels->resolve_symbols((const uint16_t *)piece->flow.output.symbols +
                                         output->symbol_count,
                                     INFLATE_WINDOW, output->meanings.bytes, chain->window);
    buffer_swap(&output->symbols, &piece->symbols);
    buffer_swap(&output->member_ends, &piece->member_ends);
    queue_submit(chain->outputs);
}

/* Submits an output whose buffer holds a copy of the old window and then new bytes, up to `end`.
 * The last 32 KiB become the chain's window. */
static void submit_bytes(struct gzip_chain *chain, struct output *output, size_t end)
{
    memcpy(chain->window, output->bytes.bytes + end - INFLATE_WINDOW, INFLATE_WINDOW);
    output->first = INFLATE_WINDOW;
    output->bytes.length = end;
    if (end > INFLATE_WINDOW || output->member_ends.length > 0)
        queue_submit(chain->outputs);
}

static void adapt_piece_size(struct gzip_chain *chain, const struct gzip_piece *piece)
{
    const size_t given = piece->bgzf ? piece->bytes.length : piece->flow.output.at - INFLATE_WINDOW;
    const uint64_t taken = (piece->inflater.place.bit - piece->start.bit) / 8;
    const size_t fitting = taken * (piece->bgzf ? USUAL_BGZF_BYTES : USUAL_SYMBOLS) / (given + 1);
    if (chain->options.piece_size == 0)
        chain->piece_size = size_min(size_max(fitting, SMALLEST_PIECE),
                                     size_min(2 * chain->piece_size, LARGEST_PIECE));
}

/* Turns a piece that guessed right into an output, and moves the inflater to where it stopped. */
static void adopt(struct gzip_chain *chain, struct gzip_piece *piece)
{
    struct output *const output = start_output(chain);
    adapt_piece_size(chain, piece);
    note_members(chain, &piece->flow);
    if (piece->bgzf) {
        buffer_swap(&output->bytes, &piece->bytes);
        output->checked = true;
        queue_submit_done(chain->outputs);
    } else if (piece->flow.output.wide) {
        adopt_symbols(chain, piece, output);
    } else {
        buffer_swap(&output->bytes, &piece->bytes);
        buffer_swap(&output->member_ends, &piece->member_ends);
        submit_bytes(chain, output, piece->flow.output.at);
    }
    chain->inflater.place = piece->inflater.place;
    if (piece->inflater.place.phase == PHASE_CODES) {
        chain->inflater.tables = piece->inflater.tables;
        chain->inflater.tables_are_fixed = piece->inflater.tables_are_fixed;
    }
    chain->input.length = 0;
    tape_seek(chain->tape, offset_of(chain));
    chain->misses = 0;
    chain->alone_until = 0;
}

/* Adopts or drops a finished piece whose start is not ahead of the inflater. From the second miss
 * in a row, the chain goes without pieces for a stretch that doubles with each miss. */
static void settle(struct gzip_chain *chain, struct gzip_piece *piece)
{
    if (gzip_piece_starts_at(piece, &chain->inflater.place, chain->history)) {
        adopt(chain, piece);
    } else if (piece->found || offset_of(chain) < piece->to) {
        const size_t doublings = size_min(chain->misses++, MOST_DOUBLINGS);
        chain->alone_until =
            doublings > 0 ? offset_of(chain) + (chain->piece_size << doublings) : 0;
    }
    queue_release(chain->pieces);
}

/* Returns false if there is no more input, for now or for good. */
static bool read_input(struct gzip_chain *chain)
{
    struct tape *const tape = chain->tape;
    struct buffer *const input = &chain->input;
    chain->starved = !tape_fill(tape, tape->position + 1, false) && !tape->complete;
    if (chain->starved)
        return false;
    const size_t unused = (size_t)(tape->position - offset_of(chain));
    memmove(input->bytes, input->bytes + input->length - unused, unused);
    input->length = unused;
    input->length += tape_read(tape, buffer_reserve(input, TURN_INPUT), TURN_INPUT);
    if (input->length == unused)
        chain->end =
            unused == 0 && chain->inflater.place.phase == PHASE_MEMBER ? CHAIN_AT_END : CHAIN_CUT;
    return input->length > unused;
}

/* Handles something other than a member after a member. Zeros are skipped, since tape blocks are
 * padded with them. But an interrupted download leaves zeros too, and in BGZF the missing end
 * marker gives that away. */
static void pass_padding(struct gzip_chain *chain)
{
    const struct buffer *const input = &chain->input;
    size_t at = input->length - (size_t)(chain->tape->position - offset_of(chain));
    if (input->bytes[at] != 0 || chain->lacks_end_marker) {
        chain->end = input->bytes[at] != 0 ? CHAIN_AT_OTHER : CHAIN_UNMARKED;
        return;
    }
    chain->only_bgzf = false;
    for (; at < input->length && input->bytes[at] == 0; at++)
        chain->inflater.place.bit += 8;
}

/* Has the chain's own inflater make one output, of about TURN_OUTPUT bytes at most. It stops at the
 * first place from `stop_bit` on where a piece could start. */
static void inflate_turn(struct gzip_chain *chain, uint64_t stop_bit)
{
    struct output *const output = start_output(chain);
    const size_t limit = INFLATE_WINDOW + TURN_OUTPUT;
    uint8_t *const bytes = buffer_reserve(&output->bytes, limit + INFLATE_SLACK);
    struct inflate_flow flow = {
        .stop_bit = stop_bit,
        .output = {.symbols = bytes,
                   .floor = INFLATE_WINDOW - chain->history,
                   .at = INFLATE_WINDOW,
                   .limit = limit},
        .member_ends = &output->member_ends,
    };
    enum inflate_result result = INFLATE_STARVED;
    memcpy(bytes, chain->window, INFLATE_WINDOW);
    do {
        flow.input = buffer_span(&chain->input);
        flow.offset = chain->tape->position - chain->input.length;
        result = inflater_run(&chain->inflater, &flow);
    } while (result == INFLATE_STARVED && output->member_ends.length < TURN_OUTPUT &&
             read_input(chain));

    note_members(chain, &flow);
    submit_bytes(chain, output, flow.output.at);
    if (result == INFLATE_NO_MEMBER)
        pass_padding(chain);
    if (result == INFLATE_FAULT)
        chain->end = CHAIN_CORRUPT;
    chain->cause = flow.cause;
}

/* Gives the true place and window to the unfinished piece that the chain is waiting for, so that
 * the piece can do without markers from there on. */
static void tell_truth(const struct gzip_chain *chain, struct gzip_piece *piece)
{
    if (piece->told || piece->bgzf)
        return;
    piece->truth.place = chain->inflater.place;
    piece->truth.history = chain->history;
    symbol_meanings_set(&piece->truth.meanings, chain->window);
    piece->told = true;
}

/* Moves the chain on by one piece or one turn. Returns false if it must wait for a task or
 * input. */
static bool add_link(struct gzip_chain *chain)
{
    const uint64_t bit = chain->inflater.place.bit;
    struct gzip_piece *const piece = queue_oldest(chain->pieces);
    chain->starved = false;
    if (piece == NULL || bit < 8 * piece->view.from) {
        inflate_turn(chain, piece != NULL ? 8 * piece->view.from : UINT64_MAX);
    } else if (queue_poll(chain->pieces) == NULL) {
        tell_truth(chain, piece);
        return false;
    } else if (piece->found && bit < piece->start.bit) {
        inflate_turn(chain, piece->start.bit);
    } else {
        settle(chain, piece);
    }
    return !chain->starved;
}

/* Submits pieces and produces outputs for as long as it can. It never waits for a task, and waits
 * for a pipe for a few milliseconds at most. */
static void advance(struct gzip_chain *chain)
{
    do {
        const struct gzip_piece *const oldest = queue_oldest(chain->pieces);
        chain->tape->pinned =
            size_min(offset_of(chain), oldest != NULL ? oldest->view.from : UINT64_MAX);
        while (chain->end == CHAIN_GOES_ON && submit_piece(chain))
            continue;
    } while (chain->end == CHAIN_GOES_ON && queue_vacancy(chain->outputs) != NULL &&
             add_link(chain));
}

/* Returns the oldest output that has bytes or a fault left to deliver, or NULL if no such output is
 * done yet. Releases the outputs that are used up. */
static struct output *poll_output(struct gzip_chain *chain)
{
    struct task_queue *const outputs = chain->outputs;
    for (;; queue_release(outputs)) {
        advance(chain);
        struct output *const output = queue_poll(outputs);
        if (output != NULL && !output->checked)
            check_output(output, &chain->sum);
        if (output == NULL || output->first < output->bytes.length || output->fault_offset != 0)
            return output;
    }
}

/* After poll_output returned NULL: whether the chain is waiting for a task, as opposed to having
 * ended or waiting for input. */
static bool awaits_task(const struct gzip_chain *chain)
{
    return !queue_is_empty(chain->outputs) || (chain->end == CHAIN_GOES_ON && !chain->starved);
}

/* As poll_output, but waits for tasks and for input. Returns NULL after the last output. */
static struct output *await_output(struct gzip_chain *chain)
{
    while (!chain->handed_over) {
        const uint64_t events = pool_events(chain->options.pool);
        struct output *const output = poll_output(chain);
        if (output != NULL)
            return output;
        if (awaits_task(chain))
            pool_help_or_wait(chain->options.pool, events);
        else if (chain->end != CHAIN_GOES_ON)
            return NULL;
        else
            tape_extend(chain->tape);
    }
    return NULL;
}

/* Lets the general decoder go on from the first byte that is not gzip. */
static void hand_over(struct gzip_chain *chain)
{
    release(&chain->stream);
    tape_seek(chain->tape, offset_of(chain));
    chain->tape->pinned = UINT64_MAX;
    chain->stream.inner = decoder_open(&chain->tape->stream, offset_of(chain), chain->options);
    chain->handed_over = true;
}

/* After the last output, acts on the reason why the chain ended. */
static void conclude(struct gzip_chain *chain)
{
    struct stream *const stream = &chain->stream;
    if (chain->end == CHAIN_AT_OTHER)
        hand_over(chain);
    else if (chain->end == CHAIN_CORRUPT)
        decoder_fail_corrupt(stream, offset_of(chain), &codec_gzip, chain->cause);
    else if (chain->end == CHAIN_UNMARKED)
        stream_fail(stream,
                    "byte %" PRIu64 ": the BGZF data lacks its end marker; the file is truncated",
                    offset_of(chain));
    else if (stream_inherit_fault(stream, chain->tape->stream.inner))
        return;
    else if (chain->end == CHAIN_CUT)
        decoder_fail_cut(stream, chain->tape->end, &codec_gzip);
    else if (chain->lacks_end_marker)
        stream->origin->lacks_end_marker = true;
}

static size_t read_inflated(struct stream *stream, uint8_t *target, size_t capacity)
{
    struct gzip_chain *const chain = (struct gzip_chain *)stream;
    struct output *const output = await_output(chain);
    if (output == NULL) {
        if (!chain->handed_over)
            conclude(chain);
        return chain->handed_over ? stream_pass_on(stream, target, capacity) : 0;
    }
    const size_t length = size_min(capacity, output->bytes.length - output->first);
    if (length == 0)
        return decoder_fail_corrupt(stream, output->fault_offset, &codec_gzip, "wrong checksum");
    memcpy(target, output->bytes.bytes + output->first, length);
    output->first += length;
    return length;
}

static bool lend(struct stream *stream, struct buffer *bytes, size_t *first)
{
    struct gzip_chain *const chain = (struct gzip_chain *)stream;
    struct output *const output = await_output(chain);
    if (output == NULL || output->first == output->bytes.length)
        return false;
    buffer_swap(bytes, &output->bytes);
    *first = output->first;
    output->first = output->bytes.length = 0;
    return true;
}

static bool is_busy(struct stream *stream)
{
    struct gzip_chain *const chain = (struct gzip_chain *)stream;
    return !chain->handed_over && poll_output(chain) == NULL && awaits_task(chain);
}

static bool can_go_on(struct gzip_chain *chain)
{
    return poll_output(chain) != NULL || awaits_task(chain) || chain->end != CHAIN_GOES_ON;
}

/* Compressed bytes may arrive that do not yet inflate to anything. So the stream is ready only once
 * the chain has tried them and can go on. */
static bool is_ready(struct stream *stream, int milliseconds)
{
    struct gzip_chain *const chain = (struct gzip_chain *)stream;
    if (chain->handed_over)
        return stream_ready(stream->inner, milliseconds);
    bool ready = can_go_on(chain);
    while (!ready && stream_ready(stream->inner, milliseconds))
        ready = can_go_on(chain);
    return ready;
}

struct stream *gunzip_open(struct stream *packed, uint64_t offset, struct source_options options)
{
    static const struct stream_kind kind = {.read = read_inflated,
                                            .lend = lend,
                                            .busy = is_busy,
                                            .ready = is_ready,
                                            .release = release};
    static const struct task_kind output_kind = {.urgency = URGENCY_RESOLVE,
                                                 .size = sizeof(struct output),
                                                 .run = resolve_output,
                                                 .release = free_output};
    const size_t threads = pool_threads(options.pool);
    const bool bgzf = offset == 0 && gzip_starts_bgzf(stream_peek(packed, BGZF_HEADER_SIZE));
    struct tape *const tape = tape_open(packed, offset);
    struct gzip_chain *const chain = stream_create(&kind, &tape->stream, sizeof *chain);
    chain->outputs = queue_create(options.pool, &output_kind, threads / 2 + 1);
    chain->pieces = queue_create(options.pool, &gzip_piece_kind, threads + 1);
    chain->tape = tape;
    chain->options = options;
    chain->inflater.kernels = options.kernels;
    chain->inflater.place.bit = 8 * offset;
    chain->in_bgzf = chain->only_bgzf = bgzf;
    chain->piece_size = options.piece_size != 0 ? options.piece_size : FIRST_PIECE;
    buffer_reserve(&chain->input, 0);
    tape->pinned = offset;
    return &chain->stream;
}
