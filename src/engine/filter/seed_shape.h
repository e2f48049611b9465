/* How needles are cut into seeds. By the pigeonhole principle, if segments that allow r errors each
 * count as r + 1 and add up to more than a needle's allowance, one of them is within its r. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "engine/query.h"

struct seed_shape {
    unsigned letters; /* per key: up to 32 of dna, or 8 of anything else */
    unsigned stride;  /* the text is probed this far apart, so a segment has this many keys */
    unsigned radius;  /* errors per segment; only dna has any, and with gaps the stride is then 1 */

    /* For a radius of 1 without gaps. One mismatch spares two thirds of a key, so instead of all
     * its neighbours it has three shorter keys: its start, its end, and both outer thirds. */
    bool by_thirds;
};

/* The letters in each outer third. */
static inline unsigned seed_third(struct seed_shape shape)
{
    return (shape.letters + 1) / 3;
}

/* The two-bit code of a byte of dna, by its low half. */
extern const uint8_t seed_code_of_nibble[16];

/* The codes of up to 32 letters, with the first at the bottom. */
static inline uint64_t seed_pack(const uint8_t *letters, size_t count)
{
    uint64_t packed = 0;
    while (count-- > 0)
        packed = packed << 2 | seed_code_of_nibble[letters[count] % 16];
    return packed;
}

/* Text is packed by the low half of each byte; a needle letter stands for a set of the results. */
struct seed_codes {
    unsigned bits; /* per letter: 2 for dna; 8 otherwise, where a letter stands for itself */
    uint8_t ignored_bits;
    uint8_t of_nibble[16];
    uint8_t sets[256];
};

/* A segment of dna may be too short for some of its keys, which then end in every possible way. */
struct seed_segments {
    size_t count;
    size_t length;
    size_t last_length;
    unsigned last_radius; /* the last segment allows only what is left over */
    unsigned ambiguity;   /* the most in any segment, in half bits */
    double keys;          /* about how many they make in all */
};

void seed_codes_init(struct seed_codes *codes, const struct letter_rule *rule);

/* About how many keys lie within `radius` errors of a plain segment. */
double seed_neighbours(struct seed_shape shape, unsigned radius, bool gaps, bool spare_letters);

/* Returns false if the needle is too short for the shape, or too degenerate. */
bool seed_segments_cut(const struct query *query, const struct seed_codes *codes,
                       struct seed_shape shape, const struct needle *needle,
                       struct seed_segments *segments);

static inline size_t seed_segment_length(const struct seed_segments *segments, size_t segment)
{
    return segment + 1 < segments->count ? segments->length : segments->last_length;
}

/* The first offset for the segment at or after `from`; SIZE_MAX if there is none. */
size_t seed_segments_next(const struct seed_codes *codes, const struct needle *needle,
                          const struct seed_segments *segments, size_t segment, size_t from);
