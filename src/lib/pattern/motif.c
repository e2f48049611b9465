/* While the parser reads a class, it is a set of bases (enum
 * base_set) if IUPAC codes apply, and otherwise a set of letters. add_element stores both kinds as
 * sets of letters. */
#include "pattern/motif.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/oligo_marks.h"
#include "pattern/pattern_set.h"

void motif_free(struct motif *motif)
{
    memory_free(motif->elements);
    *motif = (struct motif){0};
}

static uint8_t letter_of_bit(unsigned bit)
{
    return bit == MOTIF_STOP ? '*' : (uint8_t)('A' + bit);
}

static struct motif_element complemented(struct motif_element element)
{
    uint32_t letters = 0;
    for (unsigned bit = 0; bit < MOTIF_STOP; bit++)
        letters |= (element.letters >> bit & 1) << (alphabet_complement(letter_of_bit(bit)) - 'A');
    element.letters = letters;
    return element;
}

void motif_turn(struct motif *motif)
{
    for (size_t low = 0, high = motif->count; low < high--; low++) {
        const struct motif_element element = motif->elements[low];
        motif->elements[low] = complemented(motif->elements[high]);
        motif->elements[high] = complemented(element);
    }
}

uint8_t motif_letter(const struct motif_element *element)
{
    const uint32_t letters = element->letters;
    return (letters & (letters - 1)) == 0 ? letter_of_bit((unsigned)__builtin_ctz(letters)) : '.';
}

bool motif_is_plain(const struct motif *motif)
{
    bool plain = motif->shortest == motif->longest;
    for (size_t index = 0; index < motif->count; index++)
        plain &= motif_letter(&motif->elements[index]) != '.';
    return plain;
}

/* A class that holds most residues is written as a negated one, such as [^P]. */
static void append_class(uint32_t letters, struct motif_style style, struct buffer *out)
{
    const uint32_t all = (1U << MOTIF_STOP) - 1;
    const bool negated =
        style.protein && letters <= all && __builtin_popcount(letters) > MOTIF_STOP / 2;
    if (negated && letters == all) {
        buffer_append_byte(out, '.');
        return;
    }
    buffer_append_string(out, negated ? "[^" : "[");
    for (unsigned bit = 0; bit <= MOTIF_STOP; bit++) {
        if (((negated ? all & ~letters : letters) >> bit & 1) != 0)
            buffer_append_byte(out, letter_of_bit(bit));
    }
    buffer_append_byte(out, ']');
}

void motif_append(const struct motif *motif, struct motif_style style, struct buffer *out)
{
    enum {
        LONGEST_WRITTEN_OUT = 4
    };
    for (const struct motif_element *element = motif->elements;
         element < motif->elements + motif->count; element++) {
        const uint8_t letter = motif_letter(element);
        const bool written_out = letter != '.' && element->least == element->most &&
                                 element->most <= LONGEST_WRITTEN_OUT;
        for (uint32_t copy = 0; letter != '.' && copy < (written_out ? element->most : 1); copy++)
            buffer_append_byte(out, letter);
        if (letter == '.')
            append_class(element->letters, style, out);
        if (element->least != element->most)
            buffer_append_format(out, "{%" PRIu32 ",%" PRIu32 "}", element->least, element->most);
        else if (!written_out && element->most > 1)
            buffer_append_format(out, "{%" PRIu32 "}", element->most);
    }
}

void motif_append_spelling(const struct motif *motif, size_t most, struct buffer *out)
{
    for (size_t index = 0; index < motif->count; index++) {
        const size_t copies = size_min(motif->elements[index].least, most);
        memset(buffer_reserve(out, copies), motif_letter(&motif->elements[index]), copies);
        out->length += copies;
        most -= copies;
    }
}

/* Counts saturate at this value, which is over every limit, so that no sum or product can wrap. */
#define SATURATED (PATTERN_MAX_LETTERS + 1)

struct parsing {
    struct motif *motif;
    struct span rest;
    struct motif_style style;
    bool x_is_any; /* a small x is any residue, unless the text has nothing else */
};

static bool has_codes(const struct parsing *parsing)
{
    return !parsing->style.protein && !parsing->style.no_iupac;
}

/* Skips white space, and hyphens in dna, and returns the next byte, or 0 at the end. */
static uint8_t peek(struct parsing *parsing)
{
    while (oligo_filler_length(parsing->rest) > 0 &&
           !(parsing->style.protein && parsing->rest.bytes[0] == '-'))
        parsing->rest = ascii_rest(parsing->rest, oligo_filler_length(parsing->rest));
    return ascii_at(parsing->rest, 0);
}

static bool take(struct parsing *parsing, uint8_t byte)
{
    const bool found = peek(parsing) == byte;
    parsing->rest = ascii_rest(parsing->rest, found);
    return found;
}

/* The class that one letter stands for, or 0 if the alphabet lacks the letter. */
static uint32_t class_of_letter(const struct parsing *parsing, uint8_t letter)
{
    const unsigned bases = alphabet_base_sets[letter];
    if (parsing->style.protein)
        return letter == '*'             ? 1U << MOTIF_STOP
               : ascii_is_letter(letter) ? 1U << (ascii_upper(letter) - 'A')
                                         : 0;
    return has_codes(parsing) || bases == 0 ? bases : 1U << (alphabet_codes[bases] - 'A');
}

static uint32_t class_of_any(const struct parsing *parsing)
{
    uint32_t letters = 0;
    for (unsigned letter = 'A'; letter <= 'Z'; letter++)
        letters |= class_of_letter(parsing, (uint8_t)letter);
    return letters;
}

/* Each of the next four functions consumes a class and returns it, or returns 0 if none comes
 * next. */
static uint32_t take_letter(struct parsing *parsing)
{
    if (parsing->x_is_any && take(parsing, 'x'))
        return class_of_any(parsing);
    const uint32_t letters = class_of_letter(parsing, peek(parsing));
    parsing->rest = ascii_rest(parsing->rest, letters != 0);
    return letters;
}

static uint32_t take_list(struct parsing *parsing, uint8_t closer, bool negated)
{
    uint32_t letters = 0;
    for (uint32_t next = 0; (next = take_letter(parsing)) != 0; (void)take(parsing, '/'))
        letters |= next;
    if (letters == 0 || !take(parsing, closer))
        return 0;
    return negated ? class_of_any(parsing) & ~letters : letters;
}

static uint32_t take_class(struct parsing *parsing)
{
    if (take(parsing, '['))
        return take_list(parsing, ']', take(parsing, '^'));
    if (!parsing->style.protein && peek(parsing) == '(' && ascii_at(parsing->rest, 2) == '/' &&
        take(parsing, '('))
        return take_list(parsing, ')', false);
    return take(parsing, '.') ? class_of_any(parsing) : take_letter(parsing);
}

static uint32_t take_prosite_class(struct parsing *parsing)
{
    if (take(parsing, '{'))
        return take_list(parsing, '}', true);
    return take(parsing, '[') ? take_list(parsing, ']', false) : take_letter(parsing);
}

static bool take_number(struct parsing *parsing, uint32_t *number)
{
    if (!ascii_is_digit(peek(parsing)))
        return false;
    for (*number = 0; ascii_is_digit(ascii_at(parsing->rest, 0));
         parsing->rest = ascii_rest(parsing->rest, 1))
        *number =
            (uint32_t)size_min((size_t)10 * *number + parsing->rest.bytes[0] - '0', SATURATED);
    return true;
}

static struct motif_element once(uint32_t letters)
{
    return (struct motif_element){.letters = letters, .least = 1, .most = 1};
}

static void add_element(struct parsing *parsing, struct motif_element element)
{
    struct motif *const motif = parsing->motif;
    if (has_codes(parsing))
        element.letters = 1U << (alphabet_codes[element.letters] - 'A');
    motif->shortest = size_min(motif->shortest + element.least, SATURATED);
    motif->longest = size_min(motif->longest + element.most, SATURATED);
    motif->spellings = size_min(motif->spellings * (element.most - element.least + 1), SATURATED);
    if (element.most == 0 || motif->longest == SATURATED)
        return;
    if (motif->count > 0 && motif->elements[motif->count - 1].letters == element.letters) {
        motif->elements[motif->count - 1].least += element.least;
        motif->elements[motif->count - 1].most += element.most;
        return;
    }
    motif->elements =
        memory_grow(motif->elements, &motif->capacity, motif->count + 1, sizeof element);
    motif->elements[motif->count++] = element;
}

/* Adds the class, with the repeat count that may follow it. `marks` are the count's brackets. */
static bool add_repeated(struct parsing *parsing, uint32_t letters, const char marks[2])
{
    struct motif_element element = once(letters);
    if (take(parsing, (uint8_t)marks[0])) {
        if (!take_number(parsing, &element.least))
            return false;
        element.most = element.least;
        if ((take(parsing, ',') && !take_number(parsing, &element.most)) ||
            !take(parsing, (uint8_t)marks[1]))
            return false;
    }
    if (letters == 0 || element.least > element.most)
        return false;
    add_element(parsing, element);
    return true;
}

static bool parse_like_regex(struct parsing *parsing)
{
    parsing->motif->opens = take(parsing, '^');
    while (peek(parsing) != 0 && peek(parsing) != '$') {
        if (!add_repeated(parsing, take_class(parsing), "{}"))
            return false;
    }
    parsing->motif->closes = take(parsing, '$');
    return true;
}

/* A text with none of PROSITE's signs, such as R-G-D, is refused: its hyphens are an alignment's
 * gaps. */
static bool parse_prosite(struct parsing *parsing)
{
    if (!ascii_holds_any(parsing->rest, "x[{(<>$"))
        return false;
    /* A final dot is PROSITE's full stop only if the text has other signs of that form. In [FIY].
     * it has none, so the dot is left to be read as any residue, as in a regex. */
    const bool may_end_in_dot = ascii_holds_any(parsing->rest, "-{(<>");
    parsing->motif->opens = take(parsing, '<');
    do {
        if (!add_repeated(parsing, take_prosite_class(parsing), "()"))
            return false;
    } while (take(parsing, '-'));
    parsing->motif->closes = take(parsing, '>') || take(parsing, '$');
    if (may_end_in_dot)
        (void)take(parsing, '.');
    return true;
}

/* Reads a number, or a range such as 15-19, whose hyphen `peek` skips. */
static bool take_count(struct parsing *parsing, struct motif_element *element)
{
    if (!take_number(parsing, &element->least))
        return false;
    element->most = element->least;
    (void)take_number(parsing, &element->most);
    return true;
}

/* Outside parentheses only N may have a count, and not at the end of the text. Otherwise gene names
 * such as GCN4 would be motifs. */
static bool add_paper_letter(struct parsing *parsing)
{
    const uint8_t letter = ascii_upper(peek(parsing));
    struct motif_element element = once(take_letter(parsing));
    if (!ascii_is_among(letter, "ACGTN") ||
        (take_count(parsing, &element) && (letter != 'N' || peek(parsing) == 0)) ||
        element.least > element.most)
        return false;
    add_element(parsing, element);
    return true;
}

/* Reads a group such as (CAG)4, (N)9 or (N9), after its opening parenthesis. A unit of several
 * letters is written out once per copy, so its count cannot be a range. */
static bool add_paper_group(struct parsing *parsing)
{
    const size_t length = ascii_skip(parsing->rest, 0, "ACGTNacgtn");
    const struct span unit = span_slice(parsing->rest, 0, length);
    struct motif_element copies = once(class_of_letter(parsing, ascii_at(unit, 0)));
    parsing->rest = ascii_rest(parsing->rest, length);
    const bool within = length == 1 && take_count(parsing, &copies);
    if (length == 0 || !take(parsing, ')') || (!within && !take_count(parsing, &copies)) ||
        copies.least > copies.most)
        return false;
    if (length == 1)
        add_element(parsing, copies);
    for (size_t at = 0; length > 1 && at < size_min(length * copies.most, SATURATED); at++)
        add_element(parsing, once(class_of_letter(parsing, unit.bytes[at % length])));
    return length == 1 || copies.least == copies.most;
}

static bool parse_paper(struct parsing *parsing)
{
    if (!ascii_holds_any(parsing->rest, "0123456789"))
        return false;
    while (peek(parsing) != 0) {
        if (!(take(parsing, '(') ? add_paper_group(parsing) : add_paper_letter(parsing)))
            return false;
    }
    return true;
}

bool motif_parse(struct motif *motif, struct span text, enum motif_notation notation,
                 struct motif_style style)
{
    struct parsing parsing = {.motif = motif, .rest = text, .style = style};
    *motif =
        (struct motif){.elements = motif->elements, .capacity = motif->capacity, .spellings = 1};
    for (size_t at = 0; style.protein && at < text.length; at++)
        parsing.x_is_any |= text.bytes[at] != 'x' && !ascii_is_space(text.bytes[at]);
    const bool parsed = notation == MOTIF_PROSITE ? parse_prosite(&parsing)
                        : notation == MOTIF_PAPER ? parse_paper(&parsing)
                                                  : parse_like_regex(&parsing);
    return parsed && peek(&parsing) == 0 && parsing.rest.length == 0 &&
           (motif->count > 0 || motif->longest > 0);
}
