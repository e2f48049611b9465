/* How needles are cut into seeds. By the pigeonhole principle, if pieces that allow r errors each
 * count as r + 1 and add up to more than a needle's allowance, one of them is within its r. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/query.h"

struct seed_shape {
    unsigned letters; /* per key: up to 32 of dna, or 8 of anything else */
    unsigned stride;  /* the text is probed this far apart, so a piece has this many keys */
    unsigned radius;  /* errors per piece; only dna has any, and with gaps the stride is then 1 */
};

/* Text is packed by the low half of each byte; a needle letter stands for a set of the results. */
struct seed_codes {
    unsigned bits; /* per letter: 2 for dna; 8 otherwise, where a letter stands for itself */
    uint8_t ignored_bits;
    uint8_t of_nibble[16];
    uint8_t sets[256];
};

/* A piece of dna may be too short for some of its keys, which then end in every possible way. */
struct seed_pieces {
    size_t count;
    size_t length;
    size_t last_length;
    unsigned last_radius; /* the last piece allows only what is left over */
    unsigned ambiguity;   /* the most in any piece, in half bits */
    double keys;          /* about how many they make in all */
};

void seed_codes_init(struct seed_codes *codes, const struct letter_rule *rule);

/* Returns false if the needle is too short for the shape, or too degenerate. */
bool seed_pieces_cut(const struct query *query, const struct seed_codes *codes,
                     struct seed_shape shape, const struct needle *needle,
                     struct seed_pieces *pieces);

static inline size_t seed_piece_length(const struct seed_pieces *pieces, size_t piece)
{
    return piece + 1 < pieces->count ? pieces->length : pieces->last_length;
}

/* The first offset for the piece at or after `from`; SIZE_MAX if there is none. */
size_t seed_pieces_next(const struct seed_codes *codes, const struct needle *needle,
                        const struct seed_pieces *pieces, size_t piece, size_t from);
