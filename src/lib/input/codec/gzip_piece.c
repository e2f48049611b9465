/* A piece first guesses where a deflate block starts, and then inflates from there.
 *
 * A block can start at any bit, and nothing marks it. But a dynamic block's header is so redundant
 * that random bits hardly ever pass for one. Three tests are made, each costlier than the one
 * before and needed less often:
 *
 *     1. The type and the two counts of codes are in range. One position in nine passes, and 48
 *        are tested at once with a few shifts.
 *     2. The small Huffman code in which the header is written is complete. One in some hundreds
 *        passes.
 *     3. The whole header can be read, and the two codes that it describes are complete.
 *
 * As an example of test 2: a code of n bits takes up 128 / 2^n of the 128 patterns of 7 bits. The
 * lengths 1, 2, 3, 3 take 64 + 32 + 16 + 16 = 128 patterns, and pass. The lengths 2, 2, 3, 3 take
 * only 96, and 1, 1, 2, 3 would need 176, so both fail.
 *
 * Stored and fixed blocks have too little to check, so they are never guessed. A guess may be
 * wrong, and a true start may be missed. Neither changes the output, as gunzip.c checks every
 * guess. */
#include "input/codec/gzip_piece.h"

#include "base/sizes.h"
#include "input/codec/deflate_header.h"
#include "input/codec/gzip_member.h"

enum {
    BYTES_AT_ONCE = 6, /* the 13 bits of type and counts then fit in one word at all 48 positions */
    LENGTHS_AT_ONCE = 4,
    GROUP_BITS = 3 * LENGTHS_AT_ONCE,
    ALL_HEADER_PATTERNS = 128,
};

/* A table for test 2. It is indexed by four 3-bit code lengths, and says how many of the 7-bit
 * patterns codes of those lengths take up. */
struct pattern_counts {
    uint16_t of_group[1 << GROUP_BITS];
};

static void count_patterns(struct pattern_counts *counts)
{
    counts->of_group[0] = 0;
    for (size_t group = 1; group < COUNT_OF(counts->of_group); group++)
        counts->of_group[group] =
            (uint16_t)(counts->of_group[group >> 3] +
                       (ALL_HEADER_PATTERNS >> (group & 7)) % ALL_HEADER_PATTERNS);
}

/* Returns a bit for each position that passes test 1. The three type bits must be 0, 0, 1. Each of
 * the two 5-bit counts after them is out of range, at 30 or 31, if its four upper bits are all
 * set. */
static uint64_t plausible_starts(uint64_t bits)
{
    const uint64_t twos = bits & bits >> 1;
    const uint64_t fours = twos & twos >> 2;
    return lowest_bits(~bits & ~(bits >> 1) & bits >> 2 & ~(fours >> 4) & ~(fours >> 9),
                       8 * BYTES_AT_ONCE);
}

/* Tests 2 and 3, for a position that passed test 1. */
static bool starts_block(struct span input, size_t bit, const struct pattern_counts *counts)
{
    const unsigned listed = 4 + (unsigned)(deflate_peek(input, bit + 13) & 0xf);
    const uint64_t list = lowest_bits(deflate_peek(input, bit + 17), 3 * listed);
    size_t patterns = 0;
#pragma GCC unroll 5
    for (unsigned shift = 0; shift < 5 * GROUP_BITS; shift += GROUP_BITS)
        patterns += counts->of_group[lowest_bits(list >> shift, GROUP_BITS)];
    if (patterns != ALL_HEADER_PATTERNS)
        return false;
    struct code_lengths lengths;
    bit += DEFLATE_TYPE_BITS;
    return deflate_read_lengths(input, &bit, &lengths) == HEADER_READ &&
           deflate_codes_are_complete(&lengths);
}

/* Returns the first bit at which a block seems to start, or 8 * length if none does before that. */
static size_t find_block(struct span input, size_t length)
{
    struct pattern_counts counts;
    count_patterns(&counts);
    for (size_t at = 0; at < length; at += BYTES_AT_ONCE) {
        for (uint64_t left = plausible_starts(word_load(input.bytes + at)); left != 0;
             left &= left - 1) {
            const size_t bit = 8 * at + (size_t)__builtin_ctzll(left);
            if (starts_block(input, bit, &counts))
                return size_min(bit, 8 * length);
        }
    }
    return 8 * length;
}

/* The offset of the first member that starts in the first `length` bytes, or else `length`. */
static size_t find_member(struct span input, size_t length, bool only_bgzf)
{
    for (size_t at = 0; at < length; at++) {
        const uint8_t *const found = memchr(input.bytes + at, GZIP_MAGIC[0], length - at);
        if (found == NULL)
            break;
        at = (size_t)(found - input.bytes);
        const struct span head = span_slice(input, at, input.length);
        if (only_bgzf
                ? gzip_starts_bgzf(head)
                : head.length > GZIP_HEADER_SIZE && span_starts_with(head, GZIP_MAGIC_AND_METHOD) &&
                      (head.bytes[3] & GZIP_RESERVED_FLAGS) == 0)
            return at;
    }
    return length;
}

/* Finds the first member, or dynamic block that is not final, that seems to start in the first
 * `length` bytes of `input`; with `bgzf`, only a BGZF member will do. `place->bit` counts from the
 * start of `input`. Returns false if there is none. */
static bool guess_start(struct span input, size_t length, bool bgzf, struct inflate_place *place)
{
    /* A member is far cheaper to look for, and a block need only be sought before the first
     * member. */
    const size_t member = find_member(input, length, bgzf);
    const size_t bit = bgzf ? 8 * member : find_block(input, member);
    *place =
        (struct inflate_place){.bit = bit, .phase = bit < 8 * member ? PHASE_BLOCK : PHASE_MEMBER};
    return bit < 8 * length;
}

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
    piece->flow.output = (struct inflate_output){.symbols = piece->symbols.bytes,
                                                 .wide = true,
                                                 .floor = INFLATE_WINDOW,
                                                 .at = INFLATE_WINDOW};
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
    const bool found = guess_start(piece->flow.input, length, piece->bgzf, &piece->start);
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

const struct task_kind gzip_piece_kind = {
    .urgency = URGENCY_INFLATE, .size = sizeof(struct gzip_piece), .run = run, .release = release};
