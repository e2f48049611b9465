/* How needles are cut into segments, which keys those make, and what must follow a true seed.
 *
 * Each segment allows a *radius* of errors, so it takes radius + 1 errors to spoil one. A needle
 * gets enough segments that spoiling them all would exceed its allowance (the pigeonhole
 * principle). For example, 4 errors at radius 1 need three segments, with radii 1, 1 and 0. */
#pragma once

#include "base/span.h"
#include "engine/query.h"

struct seed_shape {
    unsigned letters; /* per key: up to 32 of dna, or 8 of anything else */
    unsigned stride;  /* the text is probed this far apart, so keys start at this many offsets */
    /* Errors per segment. It is 0 outside dna. With gaps, a radius above 0 needs a stride of 1. */
    unsigned radius;

    /* Only for a radius of 1 without gaps. One mismatch leaves two of a key's thirds intact. So
     * instead of all its neighbours, three shorter keys are entered: the first two thirds, the last
     * two, and the outer two. */
    bool by_thirds;
};

/* The letters in each outer third. */
static inline unsigned seed_third(struct seed_shape shape)
{
    return (shape.letters + 1) / 3;
}

/* The two-bit code of a byte of dna, indexed by the byte's low four bits. */
extern const uint8_t seed_code_of_nibble[16];

/* The codes of up to 32 letters, with the first at the bottom. */
static inline uint64_t seed_pack(const uint8_t *letters, size_t count)
{
    uint64_t packed = 0;
    while (count-- > 0)
        packed = packed << 2 | seed_code_of_nibble[letters[count] % 16];
    return packed;
}

/* How letters are encoded in keys. A needle letter may match text with several different codes. */
struct seed_codes {
    unsigned bits; /* per letter: 2 for dna; 8 otherwise, where a letter stands for itself */
    uint8_t ignored_bits;
    uint8_t sets[256]; /* by needle letter, a bit for each code that matching text can have */
};

/* How one needle is cut. In dna, a segment may be a few letters too short for some of its keys.
 * Those keys are entered with every possible ending. */
struct seed_segments {
    size_t count;
    size_t length;
    size_t last_length;
    unsigned last_radius; /* the errors left over for the last segment */
    unsigned ambiguity;   /* the most in any segment: 2 * log2 of the plain spellings, roughly */
    double keys;          /* about how many keys all the segments make */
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

/* The first offset, at or after `from`, at which the segment has no more ambiguity than `segments`
 * allows. Returns SIZE_MAX if there is none. */
size_t seed_segments_next(const struct seed_codes *codes, const struct needle *needle,
                          const struct seed_segments *segments, size_t segment, size_t from);

/* Kärkkäinen and Na's suffix filter: a second test of a seed, on the letters that follow it.
 *
 * With radius r, every hit has a segment such that, for every j, the j segments from that one on
 * hold fewer than j * (r + 1) errors. Seeds of other segments can be dropped without losing the
 * hit. A chance seed fails the test within a segment or two, long before it uses up the needle's
 * allowance. */

/* Whether the test is cheaper than the engine's own refusal of a chance seed. */
bool seed_suffix_pays(const struct query *query, const struct needle *needle);

/* Returns false if the seed can be dropped. Its key starts at the needle's letter `offset`, and was
 * found at the start of `text`. `segment_length` may understate the segments' length, but must not
 * overstate it. */
bool seed_suffix_fits(const struct query *query, struct seed_shape shape, size_t segment_length,
                      const struct needle *needle, size_t offset, struct span text);

/* Lists the keys, of packed dna, that lie within some errors of a segment. The caller sets the
 * first four fields, zeroes the rest, and frees `keys` in the end. */
struct neighbourhood {
    const struct seed_codes *codes;
    unsigned key_letters;
    bool gaps;
    /* the segment's start is fixed in the text, so keys may begin with an insertion */
    bool anchored;

    uint64_t *keys; /* has room for twice `capacity`, for sorting */
    size_t count;
    size_t capacity;
};

/* Replaces `keys` with the distinct keys within `radius` errors of the segment. If the segment runs
 * out before a key is full, the key is listed with every possible ending. */
void neighbourhood_list(struct neighbourhood *near, struct span segment, unsigned radius);
