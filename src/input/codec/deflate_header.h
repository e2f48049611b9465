/* The headers of deflate blocks (RFC 1951, 3.2.5 to 3.2.7), and the tables that they describe. */
#pragma once

#include <stdbool.h>

#include "base/span.h"
#include "base/word.h"
#include "simd/inflate_tables.h"

enum deflate_block_type {
    DEFLATE_STORED,
    DEFLATE_FIXED,
    DEFLATE_DYNAMIC,
};

enum {
    DEFLATE_TYPE_BITS = 3, /* with the bit that marks a member's final block */
    /* Those bits of a dynamic block that is not final. */
    DEFLATE_INNER_DYNAMIC = DEFLATE_DYNAMIC << 1,
};

/* The 57 or more bits from `bit` on. The input is padded like a buffer; past its end lies noise. */
static inline uint64_t deflate_peek(struct span input, size_t bit)
{
    return word_load(input.bytes + bit / 8) >> bit % 8;
}

struct code_lengths {
    size_t length_codes; /* for literals and lengths; those for distances follow */
    size_t distance_codes;
    uint8_t bits[INFLATE_LENGTH_CODES + INFLATE_DISTANCE_CODES];
};

enum header_result {
    HEADER_READ,
    HEADER_CUT, /* the input ends within it */
    HEADER_INVALID,
};

/* Reads what follows the type of a dynamic block, and moves `bit` past it if that succeeds. */
enum header_result deflate_read_lengths(struct span input, size_t *bit,
                                        struct code_lengths *lengths);
void deflate_fixed_lengths(struct code_lengths *lengths);

/* Whether the codes leave no bit pattern unused, as a compressor's do and noise seldom does. */
bool deflate_codes_are_complete(const struct code_lengths *lengths);

/* Fails if there are more codes than bit patterns. Unused patterns are a fault only if they occur,
 * since ISA-L lets them pass, and results must not depend on the decoder. */
bool deflate_build_tables(const struct code_lengths *lengths, struct inflate_tables *tables);
