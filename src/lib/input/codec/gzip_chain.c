/* The ordered part of parallel inflating; gzip_chain.h gives the idea.
 *
 * add_link() compares the inflater's place with the oldest piece, and does one thing. If the piece
 * starts further on, the inflater decodes toward it by itself, for one "turn". If the piece starts
 * exactly there, it is adopted. If it starts earlier, or found no start, it is dropped.
 *
 * For example, with pieces of 100 bytes and the inflater at a block that starts at byte 130:
 *
 *     piece        its guess   what the chain does
 *     [100, 200)   130         adopts it, and leaps to 215, where the piece stopped
 *     [200, 300)   204         drops it: 204 lies within a block, so the guess was wrong
 *     [300, 400)   320         inflates from 215 to 320 by itself, and then adopts it
 *
 * Invariants:
 *
 * - The inflater's place, `window` and `history` are always the true ones. A piece changes them
 *   only if it started at that place and copied from no further back than `history`.
 * - Yields are submitted in the order of the stream, with no gap and no overlap.
 * - The tape stays pinned at or before both the inflater's place and the oldest piece. */
#include "input/codec/gzip_chain.h"

#include "base/sizes.h"
#include "input/codec/gzip_piece.h"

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

void gzip_chain_start(struct gzip_chain *chain, struct tape *tape, struct source_options options,
                      bool bgzf)
{
    const size_t threads = pool_threads(options.pool);
    chain->yields = queue_create(options.pool, &gzip_yield_kind, threads / 2 + 1);
    chain->pieces = queue_create(options.pool, &gzip_piece_kind, threads + 1);
    chain->tape = tape;
    chain->options = options;
    chain->inflater.kernels = options.kernels;
    chain->inflater.place.bit = 8 * tape->position;
    chain->in_bgzf = chain->only_bgzf = bgzf;
    chain->piece_size = options.piece_size != 0 ? options.piece_size : FIRST_PIECE;
    buffer_reserve(&chain->input, 0);
    tape->pinned = tape->position;
}

void gzip_chain_free(struct gzip_chain *chain)
{
    queue_free(chain->pieces);
    queue_free(chain->yields);
    buffer_free(&chain->input);
    chain->pieces = chain->yields = NULL;
}

/* Returns false if no piece can be submitted now. With one thread only BGZF is cut into pieces,
 * since its members go whole through a library and need no markers. */
static bool submit_piece(struct gzip_chain *chain)
{
    struct tape *const tape = chain->tape;
    struct gzip_piece *const piece = queue_vacancy(chain->pieces);
    if (piece == NULL || gzip_chain_offset(chain) < chain->alone_until ||
        (chain->options.pool == NULL && !chain->in_bgzf))
        return false;
    const uint64_t from = size_max(chain->next_piece, gzip_chain_offset(chain));
    const uint64_t to = from + chain->piece_size;
    const bool idle = queue_is_empty(chain->pieces) && queue_is_empty(chain->yields);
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

static struct gzip_yield *start_yield(const struct gzip_chain *chain)
{
    struct gzip_yield *const yield = queue_vacancy(chain->yields);
    yield->kernels = chain->options.kernels;
    yield->symbol_count = yield->first = 0;
    yield->bytes.length = yield->member_ends.length = 0;
    yield->checked = false;
    return yield;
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

/* Computes the next window at once, and leaves the piece's other markers to the yield's task. */
static void adopt_symbols(struct gzip_chain *chain, struct gzip_piece *piece,
                          struct gzip_yield *yield)
{
    symbol_meanings_set(&yield->meanings, chain->window);
    yield->symbol_count = piece->flow.output.at - INFLATE_WINDOW;
    /* The next window is the last 32 KiB of symbols. If the piece put out less than that, they
     * include some of the markers in front of its output, which resolve to the end of the old
     * window. */
    yield->kernels->resolve_symbols((const uint16_t *)piece->flow.output.symbols +
                                        yield->symbol_count,
                                    INFLATE_WINDOW, yield->meanings.bytes, chain->window);
    buffer_swap(&yield->symbols, &piece->symbols);
    buffer_swap(&yield->member_ends, &piece->member_ends);
    queue_submit(chain->yields);
}

/* Submits a yield whose buffer holds a copy of the old window and then new bytes, up to `end`. The
 * last 32 KiB become the chain's window. */
static void submit_bytes(struct gzip_chain *chain, struct gzip_yield *yield, size_t end)
{
    memcpy(chain->window, yield->bytes.bytes + end - INFLATE_WINDOW, INFLATE_WINDOW);
    yield->first = INFLATE_WINDOW;
    yield->bytes.length = end;
    if (end > INFLATE_WINDOW || yield->member_ends.length > 0)
        queue_submit(chain->yields);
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

/* Turns a piece that guessed right into a yield, and moves the inflater to where it stopped. */
static void adopt(struct gzip_chain *chain, struct gzip_piece *piece)
{
    struct gzip_yield *const yield = start_yield(chain);
    adapt_piece_size(chain, piece);
    note_members(chain, &piece->flow);
    if (piece->bgzf) {
        buffer_swap(&yield->bytes, &piece->bytes);
        yield->checked = true;
        queue_submit_done(chain->yields);
    } else if (piece->flow.output.wide) {
        adopt_symbols(chain, piece, yield);
    } else {
        buffer_swap(&yield->bytes, &piece->bytes);
        buffer_swap(&yield->member_ends, &piece->member_ends);
        submit_bytes(chain, yield, piece->flow.output.at);
    }
    inflater_take_over(&chain->inflater, &piece->inflater);
    chain->input.length = 0;
    tape_seek(chain->tape, gzip_chain_offset(chain));
    chain->misses = 0;
    chain->alone_until = 0;
}

/* Adopts or drops a finished piece whose start is not ahead of the inflater. From the second miss
 * in a row, the chain goes without pieces for a stretch that doubles with each miss. */
static void settle(struct gzip_chain *chain, struct gzip_piece *piece)
{
    if (gzip_piece_starts_at(piece, &chain->inflater.place, chain->history)) {
        adopt(chain, piece);
    } else if (piece->found || gzip_chain_offset(chain) < piece->to) {
        const size_t doublings = size_min(chain->misses++, MOST_DOUBLINGS);
        chain->alone_until =
            doublings > 0 ? gzip_chain_offset(chain) + (chain->piece_size << doublings) : 0;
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
    const size_t unused = (size_t)(tape->position - gzip_chain_offset(chain));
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
    size_t at = input->length - (size_t)(chain->tape->position - gzip_chain_offset(chain));
    if (input->bytes[at] != 0 || chain->lacks_end_marker) {
        chain->end = input->bytes[at] != 0 ? CHAIN_AT_OTHER : CHAIN_UNMARKED;
        return;
    }
    chain->only_bgzf = false;
    for (; at < input->length && input->bytes[at] == 0; at++)
        chain->inflater.place.bit += 8;
}

/* Has the chain's own inflater make one yield, of about TURN_OUTPUT bytes at most. It stops at the
 * first place from `stop_bit` on where a piece could start. */
static void inflate_turn(struct gzip_chain *chain, uint64_t stop_bit)
{
    struct gzip_yield *const yield = start_yield(chain);
    const size_t limit = INFLATE_WINDOW + TURN_OUTPUT;
    uint8_t *const bytes = buffer_reserve(&yield->bytes, limit + INFLATE_SLACK);
    struct inflate_flow flow = {
        .stop_bit = stop_bit,
        .output = {bytes, false, INFLATE_WINDOW - chain->history, INFLATE_WINDOW, limit},
        .member_ends = &yield->member_ends,
    };
    enum inflate_result result = INFLATE_STARVED;
    memcpy(bytes, chain->window, INFLATE_WINDOW);
    do {
        flow.input = buffer_span(&chain->input);
        flow.offset = chain->tape->position - chain->input.length;
        result = inflater_run(&chain->inflater, &flow);
    } while (result == INFLATE_STARVED && yield->member_ends.length < TURN_OUTPUT &&
             read_input(chain));

    note_members(chain, &flow);
    submit_bytes(chain, yield, flow.output.at);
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

void gzip_chain_advance(struct gzip_chain *chain)
{
    do {
        const struct gzip_piece *const oldest = queue_oldest(chain->pieces);
        chain->tape->pinned =
            size_min(gzip_chain_offset(chain), oldest != NULL ? oldest->view.from : UINT64_MAX);
        while (chain->end == CHAIN_GOES_ON && submit_piece(chain))
            continue;
    } while (chain->end == CHAIN_GOES_ON && queue_vacancy(chain->yields) != NULL &&
             add_link(chain));
}
