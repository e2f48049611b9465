/* A needle's *head* is its first 32 letters, packed at two bits each. In a dna search without gaps,
 * one XOR of the head with the packed text counts their mismatches. That rules out most of a
 * filter's candidates. It also decides a candidate outright, if the head is the whole needle and
 * the text there is all A, C, G and T. */
#pragma once

#include "engine/filter/packed.h"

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
