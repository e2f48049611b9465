/* The look-up tables of one deflate block (RFC 1951), as input/codec/ builds them and the kernel
 * reads them.
 *
 * The next few bits of input index a table. The entry says what code starts there:
 *
 *     bits 0-7    how many bits to take, with the code's extra bits
 *     bits 8-11   the length of the code alone; of a link, how many more bits index its subtable
 *     bits 12-15  the flags below
 *     bits 16-31  a base length or distance, one or two literals, or where a subtable starts */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    INFLATE_WINDOW = 32768,
    /* A 16-bit (wide) symbol is either a byte, or a marker: this value plus an offset in the window
     * that came before the piece, which was not known when the piece was decoded. */
    INFLATE_MARKER = 0x8000,
    /* How far past its limit a decoder may write: the longest match, and a vector. */
    INFLATE_SLACK = 258 + 64,

    INFLATE_LONGEST_CODE = 15,
    /* Together the main tables take 10 KiB, and stay in the first-level cache. */
    INFLATE_LENGTH_BITS = 11,
    INFLATE_DISTANCE_BITS = 9,
    INFLATE_LENGTH_CODES = 288,
    INFLATE_DISTANCE_CODES = 32,

    ENTRY_PAIR = 1 << 12, /* two literals; bits 8-11 are the length of the first's code */
    ENTRY_LITERAL = 1 << 13,
    ENTRY_LINK = 1 << 14,
    ENTRY_STOP = 1 << 15, /* the end of the block if its value is 0; otherwise an invalid code */
};

/* At worst, each code has a subtable to itself. */
#define INFLATE_TABLE_SIZE(bits, codes)                                                            \
    ((1 << (bits)) + ((codes) << (INFLATE_LONGEST_CODE - (bits))))

struct inflate_tables {
    uint32_t
        lengths[INFLATE_TABLE_SIZE(INFLATE_LENGTH_BITS, INFLATE_LENGTH_CODES)]; /* literals too */
    uint32_t distances[INFLATE_TABLE_SIZE(INFLATE_DISTANCE_BITS, INFLATE_DISTANCE_CODES)];
};

/* Where decoded symbols go. Offsets count symbols, which are bytes or, if `wide`, 16 bits. */
struct inflate_output {
    void *symbols;
    bool wide;
    size_t floor; /* no match may reach below it */
    size_t at;
    size_t limit;
};

static inline unsigned entry_bits(uint32_t entry)
{
    return entry & 0xff;
}

static inline unsigned entry_code_bits(uint32_t entry)
{
    return entry >> 8 & 0xf;
}

static inline uint64_t lowest_bits(uint64_t word, unsigned count)
{
    return word & (((uint64_t)1 << count) - 1);
}

/* The length or distance of the code at the bottom of `bits`. */
static inline size_t entry_value(uint32_t entry, uint64_t bits)
{
    return (entry >> 16) + (size_t)(lowest_bits(bits, entry_bits(entry)) >> entry_code_bits(entry));
}

static inline uint32_t entry_follow(const uint32_t *table, unsigned table_bits, uint32_t link,
                                    uint64_t bits)
{
    return table[(link >> 16) + lowest_bits(bits >> table_bits, entry_code_bits(link))];
}

static inline uint32_t entry_find(const uint32_t *table, unsigned table_bits, uint64_t bits)
{
    const uint32_t entry = table[lowest_bits(bits, table_bits)];
    return entry & ENTRY_LINK ? entry_follow(table, table_bits, entry, bits) : entry;
}
