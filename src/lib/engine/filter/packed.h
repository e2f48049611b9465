/* The dna that a scan covers, at two bits a letter. Every byte packs as some base, so a separate
 * bit plane marks the *odd* bytes: those that are not A, C, G or T. Needles' heads are packed
 * alike, to be compared with it. */
#pragma once

#include "base/buffer.h"
#include "base/sizes.h"
#include "base/word.h"
#include "engine/engine.h"

enum {
    PACKED_WORD_LETTERS = 32,
    /* How many letters before the scan's range may be read. Any before the text itself are
     * noise. */
    PACKED_LEAD = 64,
};

#define PACKED_LOW_BITS 0x5555555555555555U

/* Starts as all zeros but for `kernels`, and keeps its buffers from scan to scan. All offsets are
 * offsets in the text. */
struct packed_text {
    const struct simd_kernels *kernels;
    const uint8_t *text;
    size_t from;
    size_t to;
    size_t origin; /* the offset of the first packed letter, modulo 2^64 */
    struct buffer bases;
    struct buffer odd;
    bool has_bases;
    bool has_odd;
};

void packed_free(struct packed_text *packed);

/* Selects the scan's range and `reach` letters more, but packs nothing yet. Call packed_need_bases
 * before reading letters, and packed_need_odd before packed_is_plain. */
void packed_aim(struct packed_text *packed, const struct scan *scan, size_t reach);
void packed_need_bases(struct packed_text *packed);
void packed_need_odd(struct packed_text *packed);

/* The 64 bits that start at a bit offset. */
static inline uint64_t packed_bits(const uint8_t *bytes, size_t bit)
{
    return word_load(bytes + bit / 8) >> bit % 8 | (uint64_t)bytes[bit / 8 + 8] << 1
                                                                                << (63 - bit % 8);
}

/* The 32 letters from `at` on, with the first at the bottom. */
static inline uint64_t packed_letters(const struct packed_text *packed, size_t at)
{
    return packed_bits(packed->bases.bytes, 2 * (at - packed->origin));
}

/* Whether up to 32 letters are all A, C, G or T, and within the text. */
static inline bool packed_is_plain(const struct packed_text *packed, size_t at, unsigned count)
{
    const size_t bit = at - packed->origin;
    return word_load(packed->odd.bytes + bit / 8) >> bit % 8 << (64 - count) == 0;
}

/* How many letters in a row, from `at` and up to `most`, are A, C, G or T. */
static inline size_t packed_plain_length(const struct packed_text *packed, size_t at, size_t most)
{
    /* A load at any bit of a byte gives at least 56 bits. */
    for (size_t length = 0; length < most; length += 56) {
        const size_t bit = at + length - packed->origin;
        const uint64_t odd = word_load(packed->odd.bytes + bit / 8) >> bit % 8;
        if (odd != 0)
            return size_min(most, length + (size_t)__builtin_ctzll(odd));
    }
    return most;
}

/* The low bit of each pair in which two words of letters differ. */
static inline uint64_t packed_differences(uint64_t one, uint64_t other)
{
    return ((one ^ other) | (one ^ other) >> 1) & PACKED_LOW_BITS;
}

/* Counts the bits of a result of packed_differences. Without -mpopcnt the builtin is a function
 * call. This is the usual count by sums, less its first step, as each pair of bits is already 0 or
 * 1. */
static inline unsigned packed_count(uint64_t low_bits)
{
    const uint64_t fours = (low_bits + (low_bits >> 2)) & 0x3333333333333333U;
    return (unsigned)(((fours + (fours >> 4)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U >> 56);
}

/* A needle's *head* is its first 32 letters, packed at two bits each. In a dna search without gaps,
 * one XOR of the head with the packed text counts their mismatches. That rules out most of a
 * filter's candidates. It also decides a candidate outright, if the head is the whole needle and
 * the text there is all A, C, G and T. */

/* All of a head but its bases, kept apart because many needles share it. Each mask has one bit per
 * letter, the lower of the letter's two. */
struct head_form {
    uint64_t compared; /* the letters that stand for one two-bit code, which XOR can compare */
    uint64_t protected;
    uint64_t refusing[4]; /* by a base's code, the ambiguity codes that do not match it */
    uint32_t length;
    uint32_t most;       /* the most mismatches of a hit */
    uint32_t degenerate; /* some bit of `refusing` is set */
    uint32_t whole;      /* the head is all of the needle */
};

struct head {
    uint64_t bases;
    uint32_t id;
    uint32_t form;
};

struct heads {
    struct head *of_needle; /* NULL unless the query is in dna and has no gaps */
    struct head_form *forms;
    uint32_t substitution_cost;
};

void heads_create(struct heads *heads, const struct query *query,
                  const struct simd_kernels *kernels);
void heads_free(struct heads *heads);

/* False only if there is no hit at `start`, apart from those that need --text-iupac. */
static inline bool heads_may_match(const struct heads *heads, size_t index,
                                   const struct packed_text *packed, size_t start)
{
    const struct head head = heads->of_needle[index];
    const struct head_form *const form = &heads->forms[head.form];
    return packed_count(packed_differences(packed_letters(packed, start), head.bases) &
                        form->compared) <= form->most;
}

/* Adds the hit at `start` if there is one. Returns false if an engine must decide. */
static inline bool heads_decide(const struct heads *heads, size_t index,
                                const struct packed_text *packed, size_t start,
                                struct hit_list *hits)
{
    const struct head head = heads->of_needle[index];
    const struct head_form *const form = &heads->forms[head.form];
    if (!form->whole || !packed_is_plain(packed, start, form->length))
        return false;
    const uint64_t letters = packed_letters(packed, start);
    uint64_t wrong = packed_differences(letters, head.bases) & form->compared;
    for (uint64_t code = 0; form->degenerate && code < 4; code++)
        wrong |= form->refusing[code] & ~packed_differences(letters, code * PACKED_LOW_BITS);
    const uint32_t count = form->most == 0 ? wrong != 0 : packed_count(wrong);
    if (count <= form->most && (wrong & form->protected) == 0)
        hit_list_add(
            hits, hit_of(start, start + form->length, head.id, count * heads->substitution_cost));
    return true;
}
