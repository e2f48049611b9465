/* The headers of deflate blocks (RFC 1951, 3.2.5 to 3.2.7), and the tables that they describe. */
#pragma once

#include "base/span.h"
#include "base/word.h"
#include "simd/inflate_tables.h"

enum deflate_block_type {
    DEFLATE_STORED,
    DEFLATE_FIXED,
    DEFLATE_DYNAMIC,
};

enum {
    DEFLATE_TYPE_BITS = 3, /* a block starts with a "final" bit and two bits of type */
    /* The value of these three bits in a dynamic block that is not final. */
    DEFLATE_INNER_DYNAMIC = DEFLATE_DYNAMIC << 1,
};

/* Returns at least 57 bits of input, from `bit` on. The input must be padded like a buffer; bits
 * past its end are arbitrary. */
static inline uint64_t deflate_peek(struct span input, size_t bit)
{
    return word_load(input.bytes + bit / 8) >> bit % 8;
}

struct code_lengths {
    /* How many of `bits` are for literals and lengths; the rest are for distances. */
    size_t length_codes;
    size_t distance_codes;
    uint8_t bits[INFLATE_LENGTH_CODES + INFLATE_DISTANCE_CODES];
};

enum header_result {
    HEADER_READ,
    HEADER_CUT, /* the input ends within the header */
    HEADER_INVALID,
};

/* Reads the header of a dynamic block; `*bit` is just past the block's three type bits. On success,
 * moves `*bit` past the header. */
enum header_result deflate_read_lengths(struct span input, size_t *bit,
                                        struct code_lengths *lengths);
void deflate_fixed_lengths(struct code_lengths *lengths);

/* Whether the block's Huffman codes leave no bit pattern unused. A compressor writes complete
 * codes, whereas random bits seldom describe one. */
bool deflate_codes_are_complete(const struct code_lengths *lengths);

/* Fails if there are more codes than bit patterns. An incomplete code is accepted, and is a fault
 * only if the data uses a missing pattern. ISA-L behaves that way, and results must not depend on
 * the decoder. */
bool deflate_build_tables(const struct code_lengths *lengths, struct inflate_tables *tables);
