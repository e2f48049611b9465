#include "pattern/alphabet.h"

#include "base/memory.h"

#define CODE(capital, set) [capital] = (set), [(capital) - 'A' + 'a'] = (set)

const uint8_t alphabet_base_sets[256] = {
    CODE('A', BASE_A),
    CODE('C', BASE_C),
    CODE('G', BASE_G),
    CODE('T', BASE_T),
    CODE('U', BASE_T),
    CODE('R', BASE_A | BASE_G),
    CODE('Y', BASE_C | BASE_T),
    CODE('S', BASE_C | BASE_G),
    CODE('W', BASE_A | BASE_T),
    CODE('K', BASE_G | BASE_T),
    CODE('M', BASE_A | BASE_C),
    CODE('B', BASE_ANY ^ BASE_A),
    CODE('D', BASE_ANY ^ BASE_C),
    CODE('H', BASE_ANY ^ BASE_G),
    CODE('V', BASE_ANY ^ BASE_T),
    CODE('N', BASE_ANY),
};

const uint8_t alphabet_codes[16] = {'?', 'A', 'C', 'M', 'G', 'R', 'S', 'V',
                                    'T', 'W', 'Y', 'H', 'K', 'D', 'B', 'N'};

const char *alphabet_name(enum alphabet alphabet)
{
    static const char *const names[ALPHABET_COUNT] = {"dna", "protein", "text"};
    return names[alphabet];
}

void alphabet_reverse_complement(const uint8_t *source, size_t length, uint8_t *target)
{
    for (size_t at = 0; at < length; at++)
        target[at] = alphabet_complement(source[length - 1 - at]);
}

static uint8_t fold_byte(struct letter_options options, uint8_t byte)
{
    if (options.alphabet == ALPHABET_DNA && alphabet_base_sets[byte] != 0)
        return alphabet_codes[alphabet_base_sets[byte]];
    return options.alphabet != ALPHABET_TEXT || options.ignore_case ? ascii_upper(byte) : byte;
}

bool alphabet_sets_match(unsigned wanted, unsigned seen, bool text_iupac)
{
    if (text_iupac && seen != BASE_ANY)
        return (wanted & seen) != 0;
    return seen != 0 && (seen & ~wanted) == 0;
}

static void add_codes(struct letter_rule *rule)
{
    for (unsigned wanted = 1; wanted <= BASE_ANY; wanted++) {
        const uint8_t letter = alphabet_codes[wanted];
        for (unsigned byte = 'A'; byte <= 'z'; byte++) {
            const bool match =
                alphabet_sets_match(wanted, alphabet_base_sets[byte], rule->options.text_iupac);
            rule->matches[letter][byte] = match;
            if (match && rule->fold[byte] != letter)
                rule->plain[letter] = false;
        }
    }
}

struct letter_rule *letter_rule_create(struct letter_options options)
{
    struct letter_rule *rule = memory_zeroed(1, sizeof *rule);
    const bool codes = options.alphabet == ALPHABET_DNA && !options.no_iupac;
    rule->options = options;
    rule->options.text_iupac = options.text_iupac && codes;
    for (unsigned byte = 0; byte < 256; byte++) {
        rule->fold[byte] = fold_byte(options, (uint8_t)byte);
        rule->plain[byte] = codes ? alphabet_base_sets[byte] != 0 : byte != '\n';
        if (byte != '\n' && !codes)
            rule->matches[rule->fold[byte]][byte] = true;
    }
    if (codes)
        add_codes(rule);
    return rule;
}

void alphabet_sample_add(struct alphabet_sample *sample, struct span letters)
{
    static const bool is_residue[256] = {
        ['E'] = true, ['F'] = true, ['I'] = true, ['L'] = true, ['P'] = true, ['Q'] = true,
        ['e'] = true, ['f'] = true, ['i'] = true, ['l'] = true, ['p'] = true, ['q'] = true,
    };
    const size_t room = ALPHABET_SAMPLE_SIZE - sample->letters;
    const size_t count = letters.length < room ? letters.length : room;
    size_t residues = 0;
#pragma GCC unroll 8
    for (size_t at = 0; at < count; at++)
        residues += is_residue[letters.bytes[at]];
    sample->letters += count;
    sample->residues += residues;
}
