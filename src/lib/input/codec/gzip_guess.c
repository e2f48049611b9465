/* Finds a likely start of a deflate block in the middle of a stream.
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
 * wrong, and a true start may be missed. Neither changes the output, as gzip_chain.c checks every
 * guess. */
#include "input/codec/gzip_guess.h"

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

bool gzip_guess_start(struct span input, size_t length, struct inflate_place *place)
{
    /* A member is far cheaper to look for, and a block need only be sought before the first
     * member. */
    const size_t member = find_member(input, length, false);
    const size_t bit = find_block(input, member);
    *place =
        (struct inflate_place){.bit = bit, .phase = bit < 8 * member ? PHASE_BLOCK : PHASE_MEMBER};
    return bit < 8 * length;
}

bool gzip_guess_bgzf_start(struct span input, size_t length, struct inflate_place *place)
{
    const size_t member = find_member(input, length, true);
    *place = (struct inflate_place){.bit = 8 * (uint64_t)member, .phase = PHASE_MEMBER};
    return member < length;
}
