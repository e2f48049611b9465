/* Reads the code lengths of a deflate block and builds its look-up tables. The layout of a table
 * entry is described with struct inflate_tables. */
#include "input/codec/deflate_header.h"

#include "base/sizes.h"

enum {
    END_OF_BLOCK = 256,
    USED_LENGTH_CODES = 286,
    USED_DISTANCE_CODES = 30,
    HEADER_CODES = 19, /* symbols of the small code in which the other codes' lengths are written */
    HEADER_CODE_BITS = 7,
    ALL_PATTERNS = 1 << INFLATE_LONGEST_CODE,
};

/* The entry for a bit pattern that no code starts. */
#define NO_CODE ((uint32_t)1 << 16 | ENTRY_STOP | INFLATE_LONGEST_CODE)

/* A symbol's meaning is its table entry before the length of its code is added. */
static uint32_t meaning_of(size_t value, size_t extra_bits)
{
    return (uint32_t)(value << 16 | extra_bits);
}

static uint32_t length_meaning(size_t symbol)
{
    if (symbol <= END_OF_BLOCK)
        return symbol < END_OF_BLOCK ? meaning_of(symbol, 0) | ENTRY_LITERAL : ENTRY_STOP;
    if (symbol >= USED_LENGTH_CODES - 1)
        return symbol < USED_LENGTH_CODES ? meaning_of(258, 0) : meaning_of(1, 0) | ENTRY_STOP;
    const size_t rank = symbol - END_OF_BLOCK - 1;
    const size_t extra = size_sub_or_zero(rank / 4, 1);
    return meaning_of(3 + (rank < 4 ? rank : (4 + rank % 4) << extra), extra);
}

static uint32_t distance_meaning(size_t symbol)
{
    if (symbol >= USED_DISTANCE_CODES)
        return meaning_of(1, 0) | ENTRY_STOP;
    const size_t extra = size_sub_or_zero(symbol / 2, 1);
    return meaning_of(1 + (symbol < 2 ? symbol : (2 + symbol % 2) << extra), extra);
}

/* Symbols 16 to 18 repeat a length, and their extra bits say how often. */
static uint32_t header_meaning(size_t symbol)
{
    static const uint8_t extra[] = {2, 3, 7};
    return meaning_of(symbol, symbol < 16 ? 0 : extra[symbol - 16]);
}

/* Counts the 15-bit patterns that start with one of the codes. A complete code uses exactly
 * ALL_PATTERNS. The mask makes an unused symbol, of length 0, count for nothing. */
static size_t patterns_used(const uint8_t *bits, size_t count)
{
    size_t used = 0;
    for (size_t symbol = 0; symbol < count; symbol++)
        used += (ALL_PATTERNS >> bits[symbol]) & (ALL_PATTERNS - 1);
    return used;
}

/* Reverses a code's bits. Deflate stores Huffman codes highest bit first, but the tables are
 * indexed by the input as it is read, lowest bit first. */
static size_t reversed(size_t code, unsigned bits)
{
    code = (code & 0x5555) << 1 | (code >> 1 & 0x5555);
    code = (code & 0x3333) << 2 | (code >> 2 & 0x3333);
    code = (code & 0x0f0f) << 4 | (code >> 4 & 0x0f0f);
    return ((code & 0xff) << 8 | code >> 8) >> (16 - bits);
}

static void fill(uint32_t *table, size_t first, unsigned stride_bits, unsigned table_bits,
                 uint32_t entry)
{
    for (size_t index = first; index < (size_t)1 << table_bits; index += (size_t)1 << stride_bits)
        table[index] = entry;
}

/* Sets codes[n] to the first canonical Huffman code of n bits, and returns the longest length
 * used. */
static unsigned first_codes(const uint8_t *bits, size_t count,
                            size_t codes[INFLATE_LONGEST_CODE + 1])
{
    size_t counts[INFLATE_LONGEST_CODE + 1] = {0};
    unsigned longest = 0;
    for (size_t symbol = 0; symbol < count; symbol++)
        counts[bits[symbol]]++;
    codes[0] = counts[0] = 0;
    for (unsigned length = 1; length <= INFLATE_LONGEST_CODE; length++) {
        codes[length] = (codes[length - 1] + counts[length - 1]) << 1;
        longest = counts[length] > 0 ? length : longest;
    }
    return longest;
}

/* Fills a table that is indexed by the next `table_bits` bits of input. Longer codes go into
 * subtables, which follow the main table. Fails if there are more codes than bit patterns. */
static inline bool build_table(const uint8_t *bits, size_t count,
                               uint32_t (*meaning)(size_t symbol), unsigned table_bits,
                               uint32_t *table)
{
    if (patterns_used(bits, count) > ALL_PATTERNS)
        return false;
    size_t codes[INFLATE_LONGEST_CODE + 1];
    const unsigned subtable_bits =
        (unsigned)size_sub_or_zero(first_codes(bits, count, codes), table_bits);
    size_t unused = (size_t)1 << table_bits;
    fill(table, 0, 0, table_bits, NO_CODE);
    for (size_t symbol = 0; symbol < count; symbol++) {
        const unsigned length = bits[symbol];
        if (length == 0)
            continue;
        const size_t code = reversed(codes[length]++, length);
        const uint32_t entry = meaning(symbol) + (length << 8 | length);
        if (length <= table_bits) {
            fill(table, code, length, table_bits, entry);
            continue;
        }
        uint32_t *const link = &table[lowest_bits(code, table_bits)];
        if (*link == NO_CODE) {
            *link = meaning_of(unused, 0) | ENTRY_LINK | subtable_bits << 8;
            fill(table + unused, 0, 0, subtable_bits, NO_CODE);
            unused += (size_t)1 << subtable_bits;
        }
        fill(table + (*link >> 16), code >> table_bits, length - table_bits, subtable_bits, entry);
    }
    return true;
}

/* Lets one look-up decode two literals, where the first has the given `code`. Bases and qualities
 * have short codes, so two often fit into one table index. If the first code has n bits, the
 * indexes that start with it are 2^n apart, and their remaining bits look up the second literal.
 * That second entry may be a pair already, so only its first literal is taken. */
static void pair_literal(uint32_t *table, size_t code)
{
    const uint32_t first = table[code];
    const unsigned length = entry_code_bits(first);
    const unsigned room = INFLATE_LENGTH_BITS - length;
    const uint32_t single = (first & 0xff0f00) | ENTRY_LITERAL | length;
    for (size_t rest = 0; rest < (size_t)1 << room; rest++) {
        const uint32_t second = table[rest];
        const uint32_t fits = (second / ENTRY_LITERAL & 1) & (entry_code_bits(second) <= room);
        table[code | rest << length] =
            single + (-fits & (second >> 16 << 24 | ENTRY_PAIR | entry_code_bits(second)));
    }
}

static void pair_literals(const uint8_t *bits, size_t count, uint32_t *table)
{
    size_t codes[INFLATE_LONGEST_CODE + 1];
    unsigned shortest = INFLATE_LONGEST_CODE;
    first_codes(bits, count, codes);
    for (size_t symbol = 0; symbol < END_OF_BLOCK; symbol++)
        shortest = bits[symbol] != 0 && bits[symbol] < shortest ? bits[symbol] : shortest;
    for (size_t symbol = 0; symbol < END_OF_BLOCK; symbol++) {
        const unsigned length = bits[symbol];
        if (length != 0 && length + shortest <= INFLATE_LENGTH_BITS)
            pair_literal(table, reversed(codes[length]++, length));
    }
}

bool deflate_build_tables(const struct code_lengths *lengths, struct inflate_tables *tables)
{
    if (!build_table(lengths->bits, lengths->length_codes, length_meaning, INFLATE_LENGTH_BITS,
                     tables->lengths))
        return false;
    pair_literals(lengths->bits, lengths->length_codes, tables->lengths);
    return build_table(lengths->bits + lengths->length_codes, lengths->distance_codes,
                       distance_meaning, INFLATE_DISTANCE_BITS, tables->distances);
}

bool deflate_codes_are_complete(const struct code_lengths *lengths)
{
    /* A block that uses one distance code, or none, cannot have a complete code for distances. */
    const size_t distances =
        patterns_used(lengths->bits + lengths->length_codes, lengths->distance_codes);
    return patterns_used(lengths->bits, lengths->length_codes) == ALL_PATTERNS &&
           (distances == ALL_PATTERNS || distances == ALL_PATTERNS / 2 || distances == 0);
}

void deflate_fixed_lengths(struct code_lengths *lengths)
{
    lengths->length_codes = INFLATE_LENGTH_CODES;
    lengths->distance_codes = INFLATE_DISTANCE_CODES;
    memset(lengths->bits, 8, INFLATE_LENGTH_CODES);
    memset(lengths->bits + 144, 9, 256 - 144);
    memset(lengths->bits + 256, 7, 280 - 256);
    memset(lengths->bits + INFLATE_LENGTH_CODES, 5, INFLATE_DISTANCE_CODES);
}

static enum header_result read_coded_lengths(struct span input, size_t *bit, const uint32_t *table,
                                             struct code_lengths *lengths)
{
    const size_t count = lengths->length_codes + lengths->distance_codes;
    for (size_t index = 0; index < count;) {
        const uint64_t bits = deflate_peek(input, *bit);
        const uint32_t entry = table[lowest_bits(bits, HEADER_CODE_BITS)];
        const size_t symbol = entry >> 16;
        if ((*bit += entry_bits(entry)) > 8 * input.length)
            return HEADER_CUT;
        if (entry == NO_CODE || (symbol == 16 && index == 0))
            return HEADER_INVALID;
        if (symbol < 16) {
            lengths->bits[index++] = (uint8_t)symbol;
            continue;
        }
        const size_t repeats = entry_value(entry, bits) - symbol + (symbol == 18 ? 11 : 3);
        if (repeats > count - index)
            return HEADER_INVALID;
        memset(lengths->bits + index, symbol == 16 ? lengths->bits[index - 1] : 0, repeats);
        index += repeats;
    }
    return lengths->bits[END_OF_BLOCK] != 0 ? HEADER_READ : HEADER_INVALID;
}

enum header_result deflate_read_lengths(struct span input, size_t *bit,
                                        struct code_lengths *lengths)
{
    static const uint8_t order[HEADER_CODES] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                11, 4,  12, 3, 13, 2, 14, 1, 15};
    const uint64_t counts = deflate_peek(input, *bit);
    const size_t listed = 4 + (size_t)(counts >> 10 & 0xf);
    size_t end = *bit + 14 + 3 * listed;
    if (end > 8 * input.length)
        return HEADER_CUT;
    lengths->length_codes = 257 + (size_t)(counts & 0x1f);
    lengths->distance_codes = 1 + (size_t)(counts >> 5 & 0x1f);

    const uint64_t list = deflate_peek(input, *bit + 14);
    uint8_t bits[HEADER_CODES] = {0};
    uint32_t table[1 << HEADER_CODE_BITS];
    for (size_t index = 0; index < listed; index++)
        bits[order[index]] = list >> 3 * index & 7;
    if (lengths->length_codes > USED_LENGTH_CODES ||
        lengths->distance_codes > USED_DISTANCE_CODES ||
        !build_table(bits, HEADER_CODES, header_meaning, HEADER_CODE_BITS, table))
        return HEADER_INVALID;
    const enum header_result result = read_coded_lengths(input, &end, table, lengths);
    if (result == HEADER_READ)
        *bit = end;
    return result;
}
