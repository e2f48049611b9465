/* Chooses the bit planes that the probe and edit filters need. The plane of a needle letter has one
 * bit per byte of text, set where the byte may match that letter. This file only describes the
 * tests; simd/kernel_planes.c runs them. There are three kinds:
 *
 *     by code      dna. The text is read once into the two bits of each base's code (A 00, C 01,
 *                  G 10, T 11), and every plane is derived from those two.
 *     by nibble    dna under --text-iupac. A table on the low four bits of a byte gives its planes.
 *     by byte      other alphabets. Each plane compares the text with one byte.
 *
 * By code, for a needle with the letters G, R and N:
 *
 *     text             G A T C N
 *     high bit         1 0 1 0 0
 *     low bit          0 0 1 1 1
 *     plane 0, for N   1 1 1 1 1
 *     plane 1, for A   0 1 0 0 0
 *     plane 2, for C   0 0 0 1 1      the text's N has the code of C
 *     plane 3, for G   1 0 0 0 0
 *     plane 4, for R   1 1 0 0 0
 *
 * A plane may be set where its letter does not match, as plane 2 is at the N, but is never clear
 * where the letter does match. By code, planes 1 and 2 are always those of A and C, as the kernel
 * requires. */
#include "engine/filter/planes.h"

#include <string.h>

#include "base/ascii.h"

enum {
    CASE_BIT = 0x20,
    CERTAIN = 256,    /* a probability of 1, on plane_letter_chance's scale */
    PLAIN_MISS = 192, /* the chance that a plain base does not match */
};

static bool is_dna(const struct letter_rule *rule)
{
    return rule->options.alphabet == ALPHABET_DNA;
}

void plane_map_init(struct plane_map *map, const struct letter_rule *rule)
{
    *map = (struct plane_map){0};
    map->tests.by_nibble = is_dna(rule);
    map->tests.ignored_bits = rule->fold['a'] == 'A' ? CASE_BIT : 0;
    map->tests.by_code = is_dna(rule) && !rule->options.text_iupac;
    if (!map->tests.by_code)
        return;
    seed_codes_init(&map->codes, rule);
    for (size_t nibble = 0; nibble < 16; nibble++)
        map->tests.nibbles[0][nibble] = (uint8_t)(seed_code_of_nibble[nibble] << 6);
    plane_map_add(map, rule, 'A');
    plane_map_add(map, rule, 'C');
}

/* Adds a test by nibble for the letter. Input letters with the same low four bits, such as G and W,
 * cannot be told apart, which only lets a little more through. */
static void add_nibbles(struct plane_tests *tests, const struct letter_rule *rule, uint8_t letter)
{
    for (unsigned byte = 'A'; byte <= 'Z'; byte++)
        tests->nibbles[tests->count / 8][byte % 16] |=
            (uint8_t)(rule->matches[letter][byte] << (7 - tests->count % 8));
}

uint16_t plane_map_add(struct plane_map *map, const struct letter_rule *rule, uint8_t letter)
{
    const bool any_base = is_dna(rule) && letter == 'N' && !rule->options.no_iupac;
    if (map->of_letter[letter] != PLANE_OF_ONES || any_base)
        return map->of_letter[letter];
    if (map->tests.by_code)
        map->tests.code_sets[map->tests.count] = map->codes.sets[letter];
    else if (map->tests.by_nibble)
        add_nibbles(&map->tests, rule, letter);
    else
        map->tests.bytes[map->tests.count] = letter | map->tests.ignored_bits;
    map->of_letter[letter] = (uint16_t)++map->tests.count;
    return map->of_letter[letter];
}

/* Gives A and T 72 in 256 each, and C and G 56, as most genomes are poorer in C and G. */
static unsigned base_chance(const struct letter_rule *rule, uint8_t letter)
{
    const bool *const matches = rule->matches[letter];
    return 72U * (unsigned)(matches['A'] + matches['T']) +
           56U * (unsigned)(matches['C'] + matches['G']);
}

unsigned plane_letter_chance(const struct letter_rule *rule, uint8_t letter)
{
    static const char by_frequency[] = "zqjxkvbywgpfmucdlhrsnioate ";
    if (is_dna(rule))
        return base_chance(rule, letter);
    const uint8_t common_case = rule->fold['a'] == 'A' ? ascii_lower(letter) : letter;
    const char *const place = memchr(by_frequency, common_case, sizeof by_frequency - 1);
    return place != NULL ? (unsigned)(place - by_frequency) + 1 : 2;
}

size_t plane_letters_to_tell(const struct letter_rule *rule, const struct needle *needle,
                             size_t plain_letters)
{
    if (needle->plain)
        return plain_letters < needle->length ? plain_letters : needle->length;
    size_t count = 0;
    for (size_t told = 0; count < needle->length && told < plain_letters * PLAIN_MISS; count++)
        told += CERTAIN - plane_letter_chance(rule, needle->letters[count]);
    return count;
}

size_t plane_best_window(const struct letter_rule *rule, const struct needle *needle, size_t width)
{
    size_t best = 0;
    long over_best = 0;
    for (size_t offset = 1; offset + width <= needle->length; offset++) {
        over_best += (long)plane_letter_chance(rule, needle->letters[offset + width - 1]) -
                     (long)plane_letter_chance(rule, needle->letters[offset - 1]);
        if (over_best < 0) {
            best = offset;
            over_best = 0;
        }
    }
    return best;
}
