#include "engine/filter/heads.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

enum {
    RECENT_FORMS = 32, /* how many of the latest forms are searched for an equal one to share */
};

/* A mask for the first `count` letters of a packed word. */
static uint64_t first_letters(size_t count)
{
    return count < PACKED_WORD_LETTERS ? PACKED_LOW_BITS & (((uint64_t)1 << 2 * count) - 1)
                                       : PACKED_LOW_BITS;
}

/* Adjusts a form for the needle's ambiguity codes. A letter that stands for several two-bit codes
 * is taken out of `compared`, and the bases that each letter does not match go into `refusing`. */
static void add_codes(struct head_form *form, const struct query *query,
                      const struct seed_codes *codes, const struct needle *needle)
{
    for (size_t at = 0; at < form->length; at++) {
        const uint8_t letter = needle->letters[at];
        const uint64_t bit = (uint64_t)1 << 2 * at;
        if (ascii_is_among(letter, "ACGT"))
            continue;
        if ((codes->sets[letter] & (codes->sets[letter] - 1)) != 0)
            form->compared &= ~bit;
        for (const char *base = "ACGT"; *base != '\0'; base++) {
            const bool refuses = !query->rule->matches[letter][(uint8_t)*base];
            form->refusing[seed_code_of_nibble[*base % 16]] |= refuses ? bit : 0;
            form->degenerate |= refuses;
        }
    }
}

static struct head_form form_of(const struct query *query, const struct seed_codes *codes,
                                const struct needle *needle)
{
    const uint32_t length = (uint32_t)size_min(needle->length, PACKED_WORD_LETTERS);
    struct head_form form = {
        .compared = first_letters(length),
        .protected = first_letters(needle->exact_head) |
                     (first_letters(length) & ~first_letters(needle->length - needle->exact_tail)),
        .length = length,
        .most = query_most_errors(query, needle),
        .whole = length == needle->length,
    };
    if (!needle->plain || query->rule->options.no_iupac)
        add_codes(&form, query, codes, needle);
    return form;
}

void heads_create(struct heads *heads, const struct query *query,
                  const struct simd_kernels *kernels)
{
    *heads = (struct heads){.substitution_cost = query->options.substitution_cost};
    if (query->rule->options.alphabet != ALPHABET_DNA || query->options.gaps)
        return;
    struct seed_codes codes;
    size_t count = 0;
    size_t capacity = 0;
    uint32_t form = 0;
    seed_codes_init(&codes, query->rule);
    heads->of_needle = memory_large(query->needle_count, sizeof *heads->of_needle);
    for (size_t index = 0; index < query->needle_count; index++) {
        const struct needle *const needle = &query->needles[index];
        uint8_t bases[SIMD_BLOCK / 4];
        if (index == 0 || query->rule->options.no_iupac || !needles_are_alike(needle, needle - 1)) {
            heads->forms = memory_grow(heads->forms, &capacity, count + 1, sizeof *heads->forms);
            heads->forms[count] = form_of(query, &codes, needle);
            form = (uint32_t)size_sub_or_zero(count, RECENT_FORMS);
            while (memcmp(&heads->forms[form], &heads->forms[count], sizeof *heads->forms) != 0)
                form++;
            count += form == count;
        }
        kernels->pack_bases(needle->letters, 1, seed_code_of_nibble, bases);
        heads->of_needle[index] =
            (struct head){.bases = word_load(bases), .id = needle->id, .form = form};
    }
}

void heads_free(struct heads *heads)
{
    memory_free(heads->of_needle);
    memory_free(heads->forms);
}
