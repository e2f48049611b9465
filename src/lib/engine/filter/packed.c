#include "engine/filter/packed.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "engine/filter/seed_shape.h"

enum {
    PADDING = 512, /* probe_keys reads whole words of 64 keys, past the last letter */

    RECENT_FORMS = 32, /* how many of the latest forms are searched for an equal one to share */
};

void packed_free(struct packed_text *packed)
{
    buffer_free(&packed->bases);
    buffer_free(&packed->odd);
}

void packed_aim(struct packed_text *packed, const struct scan *scan, size_t reach)
{
    packed->text = scan->text;
    packed->from = scan->from;
    packed->to = size_min(scan->to + reach + SIMD_BLOCK, scan->length);
    packed->origin = scan->from - PACKED_LEAD;
    packed->has_bases = packed->has_odd = false;
}

void packed_need_bases(struct packed_text *packed)
{
    if (packed->has_bases)
        return;
    const size_t blocks = size_divide_up(packed->to - packed->from, SIMD_BLOCK);
    const size_t size = (PACKED_LEAD + blocks * SIMD_BLOCK) / 4;
    uint8_t *const bases = buffer_reserve(&packed->bases, size + PADDING);
    uint8_t lead[PACKED_LEAD] = {0};
    const size_t known = size_min(packed->from, PACKED_LEAD);
    memcpy(lead + PACKED_LEAD - known, packed->text + packed->from - known, known);
    packed->kernels->pack_bases(lead, 1, seed_code_of_nibble, bases);
    packed->kernels->pack_bases(packed->text + packed->from, blocks, seed_code_of_nibble,
                                bases + PACKED_LEAD / 4);
    memset(bases + size, 0, PADDING);
    packed->has_bases = true;
}

void packed_need_odd(struct packed_text *packed)
{
    if (packed->has_odd)
        return;
    const size_t letters = packed->to - packed->from;
    const size_t words = letters / 64 + 1;
    uint64_t *const odd = (void *)buffer_reserve(&packed->odd, (words + 2) * sizeof *odd);
    packed->kernels->mark_odd_bases(packed->text + packed->from, words, odd + 1);
    odd[0] = odd[words + 1] = UINT64_MAX;
    odd[words] |= UINT64_MAX << letters % 64;
    packed->has_odd = true;
}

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
