/* A gzip decoder (RFC 1951 and 1952), written as a state machine that can pause between any two
 * codes. The phase says what comes next, and advance() has a function for each phase. A SIMD kernel
 * decodes most of a block's codes; take_code() handles each one that the kernel leaves, with every
 * check.
 *
 * The output is bytes if the window is known. If it is not, the output is "wide": 16-bit symbols,
 * after 32,768 markers m0 to m32767 that stand for the window's bytes. For example, if a piece
 * starts with the literal A and then a match of length 4 at distance 3:
 *
 *     markers                 output
 *     ... m32766 m32767   |   A m32766 m32767 A m32766
 *
 * The match needed two bytes of the window, so the flow's `reach` becomes 2. If the window turns
 * out to end in CG, the output resolves to ACGAC.
 *
 * Invariants:
 *
 * - A block's header, a code or a trailer is consumed whole or not at all. If it is cut short or
 *   invalid, the place stays in front of it. So the output before a fault, and the fault's place,
 *   do not depend on how the input and the output were divided among calls.
 * - No match copies from before the start of its member, if that start is known.
 * - Writing may pass the output's limit by up to INFLATE_SLACK symbols. */
#include "input/codec/inflater.h"

#include "base/sizes.h"
#include "input/codec/deflate_header.h"
#include "input/codec/gzip_member.h"

static enum inflate_result fail(struct inflate_flow *flow, const char *cause)
{
    flow->cause = cause;
    return INFLATE_FAULT;
}

static size_t bit_in_input(const struct inflate_place *place, const struct inflate_flow *flow)
{
    return (size_t)(place->bit - 8 * flow->offset);
}

/* The input from the next byte boundary on. It is empty if the input ends before that boundary. */
static struct span bytes_ahead(const struct inflate_place *place, const struct inflate_flow *flow)
{
    const size_t first = size_divide_up(bit_in_input(place, flow), 8);
    return span_slice(flow->input, size_min(first, flow->input.length), flow->input.length);
}

static void take_bytes(struct inflate_place *place, size_t count)
{
    place->bit = ((place->bit + 7) / 8 + count) * 8;
}

static void take_header_bytes(struct inflate_place *place, struct span bytes, size_t count)
{
    if (place->flags & GZIP_HAS_HEADER_CRC)
        place->header_crc = gzip_crc(place->header_crc, span_slice(bytes, 0, count));
    take_bytes(place, count);
}

/* How many bytes of a member's header are needed to tell whether it is BGZF. The answer never
 * reaches past the header, so a short member does not wait for input that may not come. */
static size_t telling_length(struct span head)
{
    if (head.length < GZIP_HEADER_SIZE || (head.bytes[3] & GZIP_HAS_EXTRA) == 0)
        return GZIP_HEADER_SIZE;
    const size_t extra =
        head.length < GZIP_HEADER_SIZE + 2 ? 0 : word_load_part(head.bytes + GZIP_HEADER_SIZE, 2);
    return size_min(GZIP_HEADER_SIZE + 2 + extra, BGZF_HEADER_SIZE);
}

static enum inflate_result start_member(struct inflate_place *place, struct inflate_flow *flow)
{
    const struct span head = bytes_ahead(place, flow);
    if (place->bit >= flow->stop_bit)
        return INFLATE_AT_STOP;
    if (memcmp(head.bytes, GZIP_MAGIC, size_min(head.length, 2)) != 0)
        return INFLATE_NO_MEMBER;
    if (head.length < telling_length(head))
        return INFLATE_STARVED;
    if (!span_starts_with(head, GZIP_MAGIC_AND_METHOD))
        return fail(flow, "unknown compression method");
    if ((head.bytes[GZIP_FLAGS_OFFSET] & GZIP_RESERVED_FLAGS) != 0)
        return fail(flow, GZIP_FLAGS_FAULT);
    const bool extra = (head.bytes[3] & GZIP_HAS_EXTRA) != 0;
    place->flags = head.bytes[3];
    place->header_crc = 0;
    place->bytes_left = extra ? word_load_part(head.bytes + GZIP_HEADER_SIZE, 2) : 0;
    place->phase = PHASE_EXTRA;
    take_header_bytes(place, head, GZIP_HEADER_SIZE + (extra ? 2 : 0));
    flow->output.floor = flow->output.at;
    flow->member_started = true;
    *(gzip_starts_bgzf(head) ? &flow->met_bgzf_member : &flow->met_plain_member) = true;
    return INFLATE_GO_ON;
}

static enum inflate_result pass_extra(struct inflate_place *place, struct inflate_flow *flow)
{
    const struct span bytes = bytes_ahead(place, flow);
    const size_t count = size_min(bytes.length, place->bytes_left);
    take_header_bytes(place, bytes, count);
    if ((place->bytes_left -= count) > 0)
        return INFLATE_STARVED;
    place->phase = PHASE_NAME;
    return INFLATE_GO_ON;
}

static enum inflate_result pass_string(struct inflate_place *place, struct inflate_flow *flow)
{
    const bool name = place->phase == PHASE_NAME;
    if (place->flags & (name ? GZIP_HAS_NAME : GZIP_HAS_COMMENT)) {
        const struct span bytes = bytes_ahead(place, flow);
        const uint8_t *const end = memchr(bytes.bytes, 0, bytes.length);
        take_header_bytes(place, bytes,
                          end != NULL ? (size_t)(end - bytes.bytes) + 1 : bytes.length);
        if (end == NULL)
            return INFLATE_STARVED;
    }
    place->phase = name ? PHASE_COMMENT : PHASE_HEADER_CRC;
    return INFLATE_GO_ON;
}

static enum inflate_result check_header(struct inflate_place *place, struct inflate_flow *flow)
{
    if (place->flags & GZIP_HAS_HEADER_CRC) {
        const struct span bytes = bytes_ahead(place, flow);
        if (bytes.length < 2)
            return INFLATE_STARVED;
        if (word_load_part(bytes.bytes, 2) != (place->header_crc & 0xffff))
            return fail(flow, "wrong checksum of a header");
        take_bytes(place, 2);
    }
    place->phase = PHASE_BLOCK;
    return INFLATE_GO_ON;
}

static enum inflate_result start_stored(struct inflate_place *place, struct inflate_flow *flow)
{
    const struct span bytes = bytes_ahead(place, flow);
    if (bytes.length < 4)
        return INFLATE_STARVED;
    place->bytes_left = word_load_part(bytes.bytes, 2);
    if ((place->bytes_left ^ word_load_part(bytes.bytes + 2, 2)) != 0xffff)
        return fail(flow, "invalid length of a stored block");
    take_bytes(place, 4);
    place->phase = PHASE_STORED;
    return INFLATE_GO_ON;
}

static enum inflate_result start_codes(struct inflater *inflater, bool fixed,
                                       struct inflate_place *place, struct inflate_flow *flow)
{
    struct code_lengths lengths;
    size_t bit = bit_in_input(place, flow);
    place->phase = PHASE_CODES;
    if (fixed && inflater->tables_are_fixed)
        return INFLATE_GO_ON;
    if (fixed)
        deflate_fixed_lengths(&lengths);
    const enum header_result result =
        fixed ? HEADER_READ : deflate_read_lengths(flow->input, &bit, &lengths);
    if (result == HEADER_CUT)
        return INFLATE_STARVED;
    inflater->tables_are_fixed = fixed;
    if (result == HEADER_INVALID || !deflate_build_tables(&lengths, &inflater->tables))
        return fail(flow, "invalid code lengths");
    place->bit = 8 * flow->offset + bit;
    return INFLATE_GO_ON;
}

/* Works on a copy of the place, so that a header that is cut short or invalid is not consumed. */
static enum inflate_result start_block(struct inflater *inflater, struct inflate_flow *flow)
{
    struct inflate_place place = inflater->place;
    const size_t bit = bit_in_input(&place, flow);
    if (bit + DEFLATE_TYPE_BITS > 8 * flow->input.length)
        return INFLATE_STARVED;
    const uint64_t bits = lowest_bits(deflate_peek(flow->input, bit), DEFLATE_TYPE_BITS);
    const uint64_t type = bits >> 1;
    if (place.bit >= flow->stop_bit && bits == DEFLATE_INNER_DYNAMIC)
        return INFLATE_AT_STOP;
    if (type > DEFLATE_DYNAMIC)
        return fail(flow, "invalid block type");
    place.final_block = (bits & 1) != 0;
    place.bit += DEFLATE_TYPE_BITS;
    const enum inflate_result result =
        type == DEFLATE_STORED ? start_stored(&place, flow)
                               : start_codes(inflater, type == DEFLATE_FIXED, &place, flow);
    if (result == INFLATE_GO_ON)
        inflater->place = place;
    return result;
}

static enum inflate_result end_block(struct inflate_place *place)
{
    place->phase = place->final_block ? PHASE_TRAILER : PHASE_BLOCK;
    return INFLATE_GO_ON;
}

static void put_bytes(struct inflate_output *output, const uint8_t *bytes, size_t count)
{
    if (output->wide) {
        uint16_t *const target = (uint16_t *)output->symbols + output->at;
        for (size_t index = 0; index < count; index++)
            target[index] = bytes[index];
    } else {
        memcpy((uint8_t *)output->symbols + output->at, bytes, count);
    }
    output->at += count;
}

static enum inflate_result copy_stored(struct inflate_place *place, struct inflate_flow *flow)
{
    const struct span bytes = bytes_ahead(place, flow);
    const size_t room = size_sub_or_zero(flow->output.limit, flow->output.at);
    const size_t count = size_min(place->bytes_left, size_min(bytes.length, room));
    put_bytes(&flow->output, bytes.bytes, count);
    take_bytes(place, count);
    if ((place->bytes_left -= count) == 0)
        return end_block(place);
    return count == room ? INFLATE_FULL : INFLATE_STARVED;
}

/* Returns false if the match reaches back before the start of the data. The copy goes byte by byte
 * because a match may overlap its own output. */
static bool put_match(struct inflate_flow *flow, size_t length, size_t distance)
{
    struct inflate_output *const output = &flow->output;
    const size_t lacking = size_sub_or_zero(distance, output->at - output->floor);
    if (lacking > 0 && (!output->wide || flow->member_started))
        return false;
    output->floor -= lacking;
    flow->reach += lacking;
    const size_t width = output->wide ? 2 : 1;
    uint8_t *const target = (uint8_t *)output->symbols + output->at * width;
    const uint8_t *const source = target - distance * width;
    for (size_t index = 0; index < length * width; index++)
        target[index] = source[index];
    output->at += length;
    return true;
}

/* Decodes one literal, match or end of block, with every check. This is the slow path for whatever
 * the kernel stopped at. */
static enum inflate_result take_code(struct inflater *inflater, struct inflate_flow *flow)
{
    const size_t bit = bit_in_input(&inflater->place, flow);
    const uint64_t bits = deflate_peek(flow->input, bit);
    const uint32_t entry = entry_find(inflater->tables.lengths, INFLATE_LENGTH_BITS, bits);
    const bool match = (entry & (ENTRY_LITERAL | ENTRY_STOP)) == 0;
    const uint64_t rest = bits >> entry_bits(entry);
    const uint32_t far =
        match ? entry_find(inflater->tables.distances, INFLATE_DISTANCE_BITS, rest) : 0;
    const size_t used =
        entry & ENTRY_LITERAL ? entry_code_bits(entry) : entry_bits(entry) + entry_bits(far);
    if (bit + used > 8 * flow->input.length)
        return INFLATE_STARVED;
    if ((far & ENTRY_STOP) || ((entry & ENTRY_STOP) && entry >> 16 != 0))
        return fail(flow, "invalid code");
    if (match && !put_match(flow, entry_value(entry, bits), entry_value(far, rest)))
        return fail(flow, "a match starts before the data does");
    if (entry & ENTRY_LITERAL)
        put_bytes(&flow->output, &(uint8_t){(uint8_t)(entry >> 16)}, 1);
    inflater->place.bit += used;
    return entry & ENTRY_STOP ? end_block(&inflater->place) : INFLATE_GO_ON;
}

static enum inflate_result take_codes(struct inflater *inflater, struct inflate_flow *flow)
{
    const size_t bit = bit_in_input(&inflater->place, flow);
    inflater->place.bit +=
        inflater->kernels->inflate_codes(&inflater->tables, flow->input, bit, &flow->output) - bit;
    return flow->output.at >= flow->output.limit ? INFLATE_FULL : take_code(inflater, flow);
}

static enum inflate_result end_member(struct inflate_place *place, struct inflate_flow *flow)
{
    const struct span bytes = bytes_ahead(place, flow);
    if (bytes.length < GZIP_TRAILER_SIZE)
        return INFLATE_STARVED;
    take_bytes(place, GZIP_TRAILER_SIZE);
    const struct member_end end = {.at = flow->output.at,
                                   .offset = place->bit / 8,
                                   .crc = word_load_part(bytes.bytes, 4),
                                   .size = word_load_part(bytes.bytes + 4, 4)};
    buffer_append(flow->member_ends, &end, sizeof end);
    place->phase = PHASE_MEMBER;
    return INFLATE_GO_ON;
}

static enum inflate_result advance(struct inflater *inflater, struct inflate_flow *flow)
{
    struct inflate_place *const place = &inflater->place;
    switch (place->phase) {
    case PHASE_MEMBER:
        return start_member(place, flow);
    case PHASE_EXTRA:
        return pass_extra(place, flow);
    case PHASE_NAME:
    case PHASE_COMMENT:
        return pass_string(place, flow);
    case PHASE_HEADER_CRC:
        return check_header(place, flow);
    case PHASE_BLOCK:
        return start_block(inflater, flow);
    case PHASE_STORED:
        return copy_stored(place, flow);
    case PHASE_CODES:
        return take_codes(inflater, flow);
    default:
        return end_member(place, flow);
    }
}

enum inflate_result inflater_run(struct inflater *inflater, struct inflate_flow *flow)
{
    enum inflate_result result = INFLATE_GO_ON;
    while (result == INFLATE_GO_ON)
        result = advance(inflater, flow);
    return result;
}

void symbol_meanings_set(struct symbol_meanings *meanings, const uint8_t window[INFLATE_WINDOW])
{
    for (size_t byte = 0; byte <= UINT8_MAX; byte++)
        meanings->bytes[byte] = (uint8_t)byte;
    memcpy(meanings->bytes + INFLATE_MARKER, window, INFLATE_WINDOW);
}
