#include "input/codec/gzip_piece.h"

#include "base/sizes.h"
#include "input/codec/gzip_guess.h"
#include "input/codec/gzip_member.h"

/* Input past the piece's end is loaded in steps of this size, as the last block needs it. */
#define OVERHANG_SIZE (32 * KIB)

/* After this many symbols, a piece checks again whether the chain has told it the true window. */
#define SYMBOLS_AT_ONCE (32 * KIB)

static size_t output_limit(const struct gzip_piece *piece)
{
    return INFLATE_WINDOW + piece->most_symbols;
}

/* Loads up to `size` more bytes of the view, and returns whether there were any. */
static bool load(struct gzip_piece *piece, size_t size)
{
    const uint64_t from = piece->view.from + piece->input.length;
    const uint64_t to = size_min(from + size, piece->view.to);
    const bool loaded = from < to && tape_copy(piece->view, from, to, &piece->input);
    piece->flow.input = buffer_span(&piece->input);
    return loaded;
}

static bool holds(struct gzip_piece *piece, size_t length)
{
    while (piece->input.length < length) {
        if (!load(piece, OVERHANG_SIZE))
            return false;
    }
    return true;
}

/* Inflates the member at offset `at` of the input, and returns its compressed size. Returns 0 for a
 * member that is unusual or broken; the chain's inflater then takes it, and reports any fault. */
static size_t inflate_bgzf_member(struct gzip_piece *piece, size_t at)
{
    if (!holds(piece, at + BGZF_HEADER_SIZE))
        return 0;
    const struct span head = {piece->input.bytes + at, BGZF_HEADER_SIZE};
    const size_t stored = word_load_part(head.bytes + BGZF_HEADER_SIZE - 2, 2) + 1;
    if (!gzip_starts_bgzf(head) || head.bytes[3] != GZIP_HAS_EXTRA ||
        stored < BGZF_HEADER_SIZE + GZIP_TRAILER_SIZE || !holds(piece, at + stored))
        return 0;
    const struct span member = {piece->input.bytes + at, stored};
    const struct member_end end = {.size = word_load_part(member.bytes + stored - 4, 4)};
    if (end.size > BGZF_LARGEST_MEMBER ||
        !gzip_inflate_member(&piece->library, member, buffer_reserve(&piece->bytes, end.size),
                             end.size))
        return 0;
    piece->bytes.length += end.size;
    buffer_append(&piece->member_ends, &end, sizeof end);
    return stored;
}

static void inflate_bgzf(struct gzip_piece *piece)
{
    struct inflate_place *const place = &piece->inflater.place;
    buffer_reserve(&piece->bytes, piece->most_symbols / 3);
    for (size_t stored = 1;
         stored > 0 && place->bit < 8 * piece->to && piece->bytes.length < piece->most_symbols;
         place->bit += 8 * stored)
        stored = inflate_bgzf_member(piece, (size_t)(place->bit / 8 - piece->view.from));
}

bool gzip_piece_starts_at(const struct gzip_piece *piece, const struct inflate_place *place,
                          size_t history)
{
    return piece->found && piece->start.bit == place->bit && piece->start.phase == place->phase &&
           piece->flow.reach <= history;
}

/* The markers are written only into a new buffer, since decoding never overwrites them. */
static void start_wide(struct gzip_piece *piece)
{
    if (piece->symbols.bytes == NULL) {
        uint16_t *const markers = (void *)buffer_reserve_huge(
            &piece->symbols, (output_limit(piece) + INFLATE_SLACK) * sizeof *markers);
        for (size_t at = 0; at < INFLATE_WINDOW; at++)
            markers[at] = (uint16_t)(INFLATE_MARKER + at);
    }
    piece->flow.output =
        (struct inflate_output){piece->symbols.bytes, true, INFLATE_WINDOW, INFLATE_WINDOW, 0};
}

/* Resolves the symbols so far, the window of markers included, and switches the output to bytes. */
static void turn_narrow(struct gzip_piece *piece)
{
    struct inflate_output *const output = &piece->flow.output;
    uint8_t *const bytes = buffer_reserve_huge(&piece->bytes, output_limit(piece) + INFLATE_SLACK);
    piece->inflater.kernels->resolve_symbols(output->symbols, output->at,
                                             piece->truth.meanings.bytes, bytes);
    output->symbols = bytes;
    output->wide = false;
    if (!piece->flow.member_started)
        output->floor = INFLATE_WINDOW - piece->truth.history;
}

/* A fault just stops the piece, whose output up to there stays valid. If the piece is adopted, the
 * chain's inflater goes on from that place, meets the same fault and reports it. */
static void inflate_symbols(struct gzip_piece *piece)
{
    struct inflate_output *const output = &piece->flow.output;
    start_wide(piece);
    for (bool goes_on = true; goes_on;) {
        if (output->wide && piece->told &&
            gzip_piece_starts_at(piece, &piece->truth.place, piece->truth.history))
            turn_narrow(piece);
        output->limit = size_min(output->at + SYMBOLS_AT_ONCE, output_limit(piece));
        const enum inflate_result result = inflater_run(&piece->inflater, &piece->flow);
        goes_on = result == INFLATE_STARVED
                      ? load(piece, OVERHANG_SIZE)
                      : result == INFLATE_FULL && output->at < output_limit(piece);
    }
}

/* If the chain has already told the true place, no guess is needed. A place among a block's codes
 * is of no use, as the piece lacks that block's tables. */
static bool find_start(struct gzip_piece *piece, size_t length)
{
    const struct inflate_place *const told = &piece->truth.place;
    if (piece->told && told->phase != PHASE_CODES && told->bit < 8 * piece->to) {
        piece->start = *told;
        return true;
    }
    const bool found = (piece->bgzf ? gzip_guess_bgzf_start
                                    : gzip_guess_start)(piece->flow.input, length, &piece->start);
    piece->start.bit += 8 * piece->view.from;
    return found;
}

static void run(void *task)
{
    struct gzip_piece *const piece = task;
    const size_t length = (size_t)(piece->to - piece->view.from);
    piece->input.length = piece->bytes.length = piece->member_ends.length = 0;
    piece->flow = (struct inflate_flow){
        .offset = piece->view.from, .stop_bit = 8 * piece->to, .member_ends = &piece->member_ends};
    piece->found = load(piece, length + OVERHANG_SIZE) && find_start(piece, length);
    if (!piece->found)
        return;
    piece->inflater.place = piece->start;
    (piece->bgzf ? inflate_bgzf : inflate_symbols)(piece);
    piece->found = piece->inflater.place.bit > piece->start.bit;
}

static void release(void *task)
{
    struct gzip_piece *const piece = task;
    buffer_free(&piece->symbols);
    buffer_free(&piece->bytes);
    buffer_free(&piece->member_ends);
    buffer_free(&piece->input);
    gzip_member_finish(piece->library);
}

const struct task_kind gzip_piece_kind = {URGENCY_INFLATE, false, sizeof(struct gzip_piece), run,
                                          release};
