/* What letters mean: IUPAC codes, complements, and which bytes match which pattern letters. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/ascii.h"

enum alphabet {
    ALPHABET_DNA,
    ALPHABET_PROTEIN,
    ALPHABET_TEXT,
    ALPHABET_COUNT,
};

/* Bits of a set of bases. Bit i is the base whose two-bit code is i. */
enum base_set {
    BASE_A = 1,
    BASE_C = 2,
    BASE_G = 4,
    BASE_T = 8,
    BASE_ANY = 15,
};

/* The bases that an IUPAC code stands for, in either case; 0 for any other byte. U is T. */
extern const uint8_t alphabet_base_sets[256];

/* The capital IUPAC code of a set of bases; '?' for the empty set. */
extern const uint8_t alphabet_codes[16];

const char *alphabet_name(enum alphabet alphabet);

/* The complement of a code, as a capital. Any other byte is only capitalised. */
static inline uint8_t alphabet_complement(uint8_t byte)
{
    const uint8_t set = alphabet_base_sets[byte];
    return set == 0 ? ascii_upper(byte) : (uint8_t) "?TGKCYSBAWRDMHVN"[set];
}

/* `target` must not overlap `source`. */
void alphabet_reverse_complement(const uint8_t *source, size_t length, uint8_t *target);

/* Whether an input letter's set of bases matches a pattern letter's. */
bool alphabet_sets_match(unsigned wanted, unsigned seen, bool text_iupac);

/* The first letters of an input, which tell whether it is protein. All zeros to begin with. */
struct alphabet_sample {
    size_t letters;
    size_t residues; /* letters that only a protein has */
};

enum {
    ALPHABET_SAMPLE_SIZE = 10000,
};

/* Counts the letters, as far as the sample has room. */
void alphabet_sample_add(struct alphabet_sample *sample, struct span letters);

static inline bool alphabet_sample_is_protein(struct alphabet_sample sample)
{
    return sample.residues * 20 > sample.letters;
}

struct letter_options {
    enum alphabet alphabet;
    bool ignore_case; /* matters only for text; dna and protein always ignore case */
    bool no_iupac;
    bool text_iupac;
};

/* The matching rule as tables. Pass a pattern letter through `fold` before using it as an index of
 * `matches`. */
struct letter_rule {
    struct letter_options options;
    uint8_t fold[256];      /* to capitals where case is ignored, and U to T in dna */
    bool plain[256];        /* the pattern letter matches exactly the bytes that fold to it */
    bool matches[256][256]; /* [pattern letter][input byte]; a newline matches nothing */
};

/* Release with memory_free(). */
struct letter_rule *letter_rule_create(struct letter_options options);
