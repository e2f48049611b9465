/* NCBI's genetic codes, by their numbers. */
#pragma once

#include "base/span.h"
#include "pattern/alphabet.h"

#define GENETIC_CODE_NUMBERS "1 to 6, 9 to 16 or 21 to 33"

/* The residue of each codon. The index is the codon's three sets of bases (enum base_set), four
 * bits each, with the first letter's in the highest bits. A stop is `*`, and a codon whose
 * ambiguity codes allow more than one residue is X. */
struct genetic_code {
    uint8_t residues[16 * 16 * 16];
};

bool genetic_code_exists(unsigned number);
void genetic_code_init(struct genetic_code *code, unsigned number);

/* The residue of one codon. `letters` are its three letters on the forward strand, and are read as
 * their reverse complement if `minus` is set. */
static inline uint8_t genetic_code_read(const struct genetic_code *code, const uint8_t *letters,
                                        bool minus)
{
    unsigned index = 0;
    for (size_t at = 0; at < 3; at++)
        index = index << 4 |
                alphabet_base_sets[minus ? alphabet_complement(letters[2 - at]) : letters[at]];
    return code->residues[index];
}

/* Writes a residue for each whole codon, starting at the right end if `minus` is set, and returns
 * how many. */
size_t genetic_code_translate(const struct genetic_code *code, struct span letters, bool minus,
                              uint8_t *target);
