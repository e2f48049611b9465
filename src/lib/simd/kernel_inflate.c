/* The inner loops of inflating. They take only the common case, and leave the rest to
 * input/codec/inflater.c: the end of a block, the last bytes of input, a bad code, or a match that
 * reaches before the window.
 *
 * Each round refills a 64-bit buffer without branching, and decodes one entry of inflate_tables.h:
 * one or two literals, or a length and a distance. A match is copied in *units* of 32 bytes,
 * whatever its length. If it overlaps its own output, the distance doubles with each copy. After
 * the output AC, a match of length 7 and distance 2 goes like this:
 *
 *     distance 2    AC AC
 *     distance 4    ACAC ACAC
 *     distance 8    ACACACAC A          the rest of the unit is overwritten by later output
 *
 * The same code writes bytes or, in *wide* mode, 16-bit symbols; `width` is their size. A thread
 * that starts in mid-stream lacks the 32 KiB before it, so its output is preceded by markers that
 * stand for those bytes. Matches copy markers like any symbol, and resolve_symbols replaces them
 * later.
 *
 * The decoder stops only between whole literals and matches, and returns that bit's position, so
 * the caller can go on from there. It never reads past the input, nor copies from below `floor`,
 * but may write up to INFLATE_SLACK symbols past `limit`. */
#include "base/sizes.h"
#include "base/word.h"
#include "simd/vec.h"

enum {
    COPY_SIZE = 32,
    /* A refill loads 8 bytes, and may start up to 7 bytes past where the last refill did. */
    INPUT_MARGIN = 16,
    BLOCK_SYMBOLS = SIMD_BLOCK / 2,
    PREFETCH_SYMBOLS = 1024,
};

typedef uint16_t copy_unit __attribute__((vector_size(COPY_SIZE)));

/* After a refill, all 64 bits are valid input, though `count` claims only 56 to 63. A match takes
 * at most 48 bits, so the next code can be looked up without waiting for the next refill. */
struct bit_reader {
    const uint8_t *next;
    uint64_t bits;
    unsigned count;
};

VEC_INLINE void refill(struct bit_reader *reader)
{
    reader->bits |= word_load(reader->next) << reader->count;
    reader->next += (63 - reader->count) >> 3;
    reader->count |= 56;
}

VEC_INLINE void take_bits(struct bit_reader *reader, unsigned count)
{
    reader->bits >>= count;
    reader->count -= count;
}

VEC_INLINE void copy_one_unit(uint8_t *target, const uint8_t *source)
{
    copy_unit unit;
    memcpy(&unit, source, sizeof unit);
    memcpy(target, &unit, sizeof unit);
}

/* `distance` and `length` are in bytes. A match that overlaps its own output is periodic, so its
 * distance can be doubled after each copy, until it is at least a unit. A run of one symbol is
 * filled directly. */
VEC_INLINE void copy_long_match(uint8_t *target, size_t distance, size_t length, size_t width)
{
    const uint8_t *const end = target + length;
    if (distance == width) {
        uint16_t repeated = (uint16_t)(target[-1] << 8 | *(target - width));
        const copy_unit unit = (copy_unit){0} + repeated;
        for (; target < end; target += sizeof unit)
            memcpy(target, &unit, sizeof unit);
        return;
    }
    for (; distance < COPY_SIZE && target < end; target += distance, distance *= 2)
        copy_one_unit(target, target - distance);
    for (; target < end; target += COPY_SIZE)
        copy_one_unit(target, target - distance);
}

VEC_INLINE void copy_match(uint8_t *target, size_t distance, size_t length, size_t width)
{
    if (__builtin_expect(length <= (distance < COPY_SIZE ? distance : COPY_SIZE), 1))
        copy_one_unit(target, target - distance);
    else
        copy_long_match(target, distance, length, width);
}

/* Always stores two symbols, to avoid a branch. If the entry has only one literal, later output
 * overwrites the second. */
VEC_INLINE uint8_t *put_literals(uint8_t *target, uint32_t entry, size_t width)
{
    const uint16_t narrow = (uint16_t)(entry >> 16);
    const uint32_t wide = (entry >> 16 & 0xff) | (entry >> 24) << 16;
    memcpy(target, width == 1 ? (const void *)&narrow : &wide, 2 * width);
    return target + width + (entry & ENTRY_PAIR) / ENTRY_PAIR * width;
}

VEC_INLINE size_t decode(const struct inflate_tables *tables, struct span input, size_t bit,
                         struct inflate_output *output, size_t width)
{
    uint8_t *const symbols = output->symbols;
    const uint8_t *const floor = symbols + output->floor * width;
    const uint8_t *const limit = symbols + output->limit * width;
    const uint8_t *const last_input = input.bytes + input.length - INPUT_MARGIN;
    uint8_t *target = symbols + output->at * width;
    struct bit_reader reader = {.next = input.bytes + bit / 8};
    refill(&reader);
    take_bits(&reader, bit % 8);
    uint32_t entry = tables->lengths[lowest_bits(reader.bits, INFLATE_LENGTH_BITS)];
    while (reader.next < last_input && target < limit) {
        refill(&reader);
        if (entry & ENTRY_LITERAL) {
            take_bits(&reader, entry_bits(entry));
            target = put_literals(target, entry, width);
            entry = tables->lengths[lowest_bits(reader.bits, INFLATE_LENGTH_BITS)];
            continue;
        }
        if (__builtin_expect(entry & (ENTRY_LINK | ENTRY_STOP), 0)) {
            if (entry & ENTRY_STOP)
                break;
            entry = entry_follow(tables->lengths, INFLATE_LENGTH_BITS, entry, reader.bits);
            continue;
        }
        const size_t length = entry_value(entry, reader.bits) * width;
        const uint64_t rest = reader.bits >> entry_bits(entry);
        uint32_t far = tables->distances[lowest_bits(rest, INFLATE_DISTANCE_BITS)];
        if (__builtin_expect(far & (ENTRY_LINK | ENTRY_STOP), 0)) {
            far = entry_find(tables->distances, INFLATE_DISTANCE_BITS, rest);
            if (far & ENTRY_STOP)
                break;
        }
        const size_t distance = entry_value(far, rest) * width;
        if (__builtin_expect(distance > (size_t)(target - floor), 0))
            break;
        reader.bits = rest >> entry_bits(far);
        reader.count -= entry_bits(entry) + entry_bits(far);
        entry = tables->lengths[lowest_bits(reader.bits, INFLATE_LENGTH_BITS)];
        copy_match(target, distance, length, width);
        target += length;
    }
    output->at = (size_t)(target - symbols) / width;
    return (size_t)(reader.next - input.bytes) * 8 - reader.count;
}

size_t KERNEL(inflate_codes)(const struct inflate_tables *tables, struct span input, size_t bit,
                             struct inflate_output *output)
{
    if (bit / 8 + INPUT_MARGIN >= input.length)
        return bit;
    return output->wide ? decode(tables, input, bit, output, 2)
                        : decode(tables, input, bit, output, 1);
}

typedef uint8_t narrow_unit __attribute__((vector_size(COPY_SIZE / 2)));

VEC_INLINE void narrow_block(const uint16_t *symbols, uint8_t *bytes)
{
    for (size_t at = 0; at < BLOCK_SYMBOLS; at += sizeof(narrow_unit)) {
        copy_unit wide;
        memcpy(&wide, symbols + at, sizeof wide);
        const narrow_unit narrow = __builtin_convertvector(wide, narrow_unit);
        memcpy(bytes + at, &narrow, sizeof narrow);
    }
}

/* The number of loads limits this loop's speed, so each load fetches two symbols. */
VEC_INLINE void look_up_block(const uint16_t *symbols, const uint8_t *meanings, uint8_t *bytes)
{
#pragma GCC unroll 16
    for (size_t at = 0; at < BLOCK_SYMBOLS; at += 2) {
        uint32_t pair;
        memcpy(&pair, symbols + at, sizeof pair);
        bytes[at] = meanings[pair & 0xffff];
        bytes[at + 1] = meanings[pair >> 16];
    }
}

void KERNEL(resolve_symbols)(const uint16_t *symbols, size_t count, const uint8_t *meanings,
                             uint8_t *bytes)
{
    const uint64_t upper_bytes = 0xaaaaaaaaaaaaaaaaU;
    size_t at = 0;
    for (; at + BLOCK_SYMBOLS <= count; at += BLOCK_SYMBOLS) {
        /* By now, neither the symbols nor the bytes are likely to be in this core's cache. */
        const size_t ahead = size_min(at + PREFETCH_SYMBOLS, count);
        __builtin_prefetch(symbols + ahead);
        __builtin_prefetch(bytes + ahead, 1);
        /* Only markers have their top bit set. A block with none needs no look-ups. */
        if ((block_top_bits(block_load((const uint8_t *)(symbols + at))) & upper_bytes) == 0)
            narrow_block(symbols + at, bytes + at);
        else
            look_up_block(symbols + at, meanings, bytes + at);
    }
    for (; at < count; at++)
        bytes[at] = meanings[symbols[at]];
}
