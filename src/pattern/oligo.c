/* An oligo is peeled from the outside in: end marks and end modifications, then the letters. */
#include "pattern/oligo.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/modification.h"

enum {
    LONGEST_MODIFICATION = 24,
    LONGEST_PRIME = 8, /* in bytes, when UTF-8 was once taken for a legacy code page */
    LONGEST_BRACKET = 12,
    FEWEST_SUGARS = 6,
    FIRST_UTF8_LEAD = 0xc2,
};

struct span oligo_character(struct span text)
{
    size_t length = 1;
    while (text.bytes[0] >= FIRST_UTF8_LEAD && length < 4 &&
           (ascii_at(text, length) & 0xc0) == 0x80)
        length++;
    return span_slice(text, 0, length);
}

static void add_flaw(struct oligo *oligo, enum oligo_flaw flaw, struct span culprit)
{
    if (oligo->flaws++ == 0) {
        oligo->flaw = flaw;
        oligo->culprit = culprit;
    }
}

/* The length of the space or hyphen, in UTF-8 or Windows-1252, that opens the text, or 0. */
static size_t filler_length(struct span text)
{
    if (text.length == 0)
        return 0;
    if (text.bytes[0] < 0x80)
        return ascii_is_space(text.bytes[0]) || text.bytes[0] == '-';
    const struct span character = oligo_character(text);
    return ascii_is_listed(character, "\u00a0 \u00ad \u2002 \u2003 \u2009 \u200a \u200b \u202f "
                                      "\u2010 \u2011 \u2012 \u2013 \u2014 \u2212 \u3000 \ufeff "
                                      "\xa0 \xad \x96 \x97")
               ? character.length
               : 0;
}

static struct span trim_fillers(struct span text)
{
    while (filler_length(text) > 0)
        text = ascii_rest(text, filler_length(text));
    for (size_t size = size_min(3, text.length); size > 0; size--) {
        if (filler_length(ascii_rest(text, text.length - size)) == size) {
            text.length -= size;
            size = size_min(3, text.length) + 1;
        }
    }
    return text;
}

/* Whatever follows a 5 or a 3 and is not ASCII counts, in whichever code page. */
static bool is_prime(uint8_t byte)
{
    return byte >= 0x80 || ascii_is_among(byte, "'`\"?");
}

/* Each takes a 5' or 3' off its end of the text and returns the digit, or returns 0. */
static uint8_t take_opening_mark(struct span *text)
{
    const uint8_t digit = ascii_at(*text, 0);
    size_t end = 1;
    while (end <= LONGEST_PRIME && is_prime(ascii_at(*text, end)))
        end++;
    if (!ascii_is_among(digit, "53") || (end == 1 && ascii_at(*text, 1) != '-'))
        return 0;
    *text = trim_fillers(ascii_rest(*text, end));
    return digit;
}

static uint8_t take_closing_mark(struct span *text, bool opened)
{
    size_t end = text->length;
    while (end > 0 && text->length - end < LONGEST_PRIME && is_prime(text->bytes[end - 1]))
        end--;
    if (end == 0 || !ascii_is_among(text->bytes[end - 1], "53") || (end == text->length && !opened))
        return 0;
    const uint8_t digit = text->bytes[end - 1];
    *text = trim_fillers(span_slice(*text, 0, end - 1));
    return digit;
}

/* Whether the text is one end modification: /5Phos/, [FAM], (FAM), or FAM beside a hyphen. Some
 * labels, such as VIC and TAMRA, would otherwise pass for bases. */
static bool is_end_modification(struct span text, uint8_t neighbour)
{
    const uint8_t first = text.bytes[0];
    const uint8_t last = text.bytes[text.length - 1];
    const struct span inside = span_slice(text, 1, text.length - 1);
    if (first == '/' && last == '/')
        return memchr(inside.bytes, '/', inside.length) == NULL &&
               (ascii_is_among(inside.bytes[0], "53") || modification_is_label(inside));
    if ((first == '[' && last == ']') || (first == '(' && last == ')'))
        return modification_is_label(inside);
    return (neighbour == '-' || neighbour == '/' || neighbour >= 0x80) &&
           modification_is_label(text);
}

static struct span peel_modifications(struct oligo *oligo, struct span text)
{
    for (size_t size = size_min(LONGEST_MODIFICATION, text.length); size > 2; size--) {
        const size_t rest = text.length - size;
        if (is_end_modification(span_slice(text, 0, size), ascii_at(text, size)))
            text = trim_fillers(ascii_rest(text, size));
        else if (rest > 0 && is_end_modification(ascii_rest(text, rest), text.bytes[rest - 1]))
            text = trim_fillers(span_slice(text, 0, rest));
        else
            continue;
        oligo->changes |= OLIGO_MODIFICATIONS;
        size = size_min(LONGEST_MODIFICATION, text.length) + 1;
    }
    return text;
}

static struct span peel_ends(struct oligo *oligo, struct span whole)
{
    struct span text = trim_fillers(whole);
    const uint8_t opening = take_opening_mark(&text);
    const uint8_t closing = take_closing_mark(&text, opening != 0);
    oligo->changes |= (opening ? OLIGO_OPENING_MARK : 0U) | (closing ? OLIGO_CLOSING_MARK : 0U);
    if (opening != 0 && opening == closing)
        add_flaw(oligo, OLIGO_SAME_ENDS, whole);
    if (opening == '3' || closing == '5')
        oligo->changes |= OLIGO_REVERSED;
    return peel_modifications(oligo, text);
}

static size_t choice_length(struct span text, uint8_t closer, unsigned *bases)
{
    *bases = 0;
    for (size_t at = 1; at < size_min(text.length, LONGEST_BRACKET); at++) {
        if (text.bytes[at] == closer)
            return *bases != 0 ? at + 1 : 0;
        if (!ascii_is_among(text.bytes[at], "ACGTUacgtu/"))
            break;
        *bases |= alphabet_base_sets[text.bytes[at]];
    }
    return 0;
}

size_t oligo_bracket(struct span text, unsigned *bases)
{
    return ascii_at(text, 0) == '[' ? choice_length(text, ']', bases) : 0;
}

/* Reads [AT], or a paper's (A/T), and returns its length or 0. */
static size_t read_choice(struct oligo *oligo, struct span text, struct oligo_style style)
{
    unsigned bases = 0;
    const bool slashed = style.in_file && text.bytes[0] == '(' && ascii_at(text, 2) == '/';
    const size_t length = slashed ? choice_length(text, ')', &bases) : oligo_bracket(text, &bases);
    if (length == 0 || style.no_iupac)
        return 0;
    buffer_append_byte(&oligo->letters, alphabet_codes[bases]);
    return length;
}

static size_t read_modification(struct oligo *oligo, struct span text)
{
    const uint8_t *const closer =
        memchr(text.bytes + 1, '/', size_min(text.length - 1, LONGEST_MODIFICATION));
    if (closer == NULL)
        return 0;
    const size_t length = (size_t)(closer - text.bytes) + 1;
    uint8_t base = 0;
    if (!modification_is_internal(span_slice(text, 1, length - 1), &base))
        add_flaw(oligo, OLIGO_UNKNOWN_MODIFICATION, span_slice(text, 0, length));
    else if (base != 0)
        buffer_append_byte(&oligo->letters, base);
    oligo->changes |= OLIGO_MODIFICATIONS;
    return length;
}

/* Reads what opens the text and is no code. Returns its length, or 0 if it has no meaning. */
static size_t read_notation(struct oligo *oligo, struct span text, struct oligo_style style)
{
    const uint8_t byte = text.bytes[0];
    if (ascii_upper(byte) == 'I' && !style.no_iupac) {
        buffer_append_byte(&oligo->letters, 'N');
        oligo->changes |= OLIGO_INOSINE;
        return 1;
    }
    if (style.in_file && (byte == '*' || byte == '+')) {
        oligo->changes |= OLIGO_MARKS;
        return 1;
    }
    if (byte == '/')
        return read_modification(oligo, text);
    if (byte == '[' || byte == '(')
        return read_choice(oligo, text, style);
    if (byte == ' ' || byte == '\t')
        oligo->changes |= OLIGO_SPACES;
    return filler_length(text);
}

static bool opens_with_sugar(struct span text)
{
    return ascii_is_among(ascii_at(text, 0), "rm") && ascii_is_among(ascii_at(text, 1), "ACGU");
}

/* Order forms write RNA as rArCrG and 2'-O-methyl RNA as mAmCmG. R and M are codes as well, so only
 * a long run of such pairs is read that way. */
static bool names_sugars(struct span text)
{
    size_t run = 0;
    for (size_t at = 0; at < text.length && run < FEWEST_SUGARS; at++) {
        if (opens_with_sugar(ascii_rest(text, at))) {
            run++;
            at++;
        } else if (ascii_is_letter(text.bytes[at])) {
            run = 0;
        }
    }
    return run == FEWEST_SUGARS;
}

static size_t reject_character(struct oligo *oligo, struct span text)
{
    const struct span character = oligo_character(text);
    add_flaw(oligo, OLIGO_BAD_LETTER, character);
    return character.length;
}

static void read_bases(struct oligo *oligo, struct span text, struct oligo_style style)
{
    const bool sugars = names_sugars(text);
    while (text.length > 0) {
        size_t length = 1;
        if (sugars && opens_with_sugar(text))
            oligo->changes |= OLIGO_MODIFICATIONS;
        else if (alphabet_base_sets[text.bytes[0]] != 0)
            buffer_append_byte(&oligo->letters, ascii_upper(text.bytes[0]));
        else
            length = read_notation(oligo, text, style);
        text = ascii_rest(text, length > 0 ? length : reject_character(oligo, text));
    }
}

static void read_residues(struct oligo *oligo, struct span text)
{
    while (text.length > 0) {
        const uint8_t byte = text.bytes[0];
        size_t length = 1;
        if (ascii_is_letter(byte) || ascii_is_among(byte, "*-."))
            buffer_append_byte(&oligo->letters, ascii_upper(byte));
        else
            length = filler_length(text);
        if (byte == ' ')
            oligo->changes |= OLIGO_SPACES;
        text = ascii_rest(text, length > 0 ? length : reject_character(oligo, text));
    }
}

static void reverse(struct buffer *letters)
{
    for (size_t low = 0, high = letters->length; low + 1 < high; low++, high--) {
        const uint8_t letter = letters->bytes[low];
        letters->bytes[low] = letters->bytes[high - 1];
        letters->bytes[high - 1] = letter;
    }
}

/* The usual case, which long lists depend on for speed: nothing but codes. Copies them as capitals.
 * A small r or m may name a sugar, and is left to the full reading. */
static bool copy_codes(struct span text, uint8_t *target)
{
    typedef uint8_t block __attribute__((vector_size(16)));
    const uint8_t to_capital = (uint8_t) ~('a' - 'A');
    size_t done = 0;
    while (text.length >= sizeof(block) && done < text.length) {
        const size_t at = size_min(done, text.length - sizeof(block));
        block bytes;
        uint64_t plain[2];
        memcpy(&bytes, text.bytes + at, sizeof bytes);
        bytes &= to_capital;
        memcpy(target + at, &bytes, sizeof bytes);
        bytes = (block)((bytes == 'A') | (bytes == 'C') | (bytes == 'G') | (bytes == 'T'));
        memcpy(plain, &bytes, sizeof plain);
        if ((plain[0] & plain[1]) != UINT64_MAX)
            break;
        done = at + sizeof(block);
    }
    for (; done < text.length; done++) {
        const uint8_t byte = text.bytes[done];
        if (alphabet_base_sets[byte] == 0 || byte == 'r' || byte == 'm')
            return false;
        target[done] = byte & to_capital;
    }
    return true;
}

bool oligo_clean(struct oligo *oligo, struct span text, struct oligo_style style)
{
    oligo->letters.length = 0;
    oligo->changes = 0;
    oligo->flaws = 0;
    if (copy_codes(text, buffer_reserve(&oligo->letters, text.length)))
        oligo->letters.length = text.length;
    else if (style.protein)
        read_residues(oligo, text);
    else
        read_bases(oligo, peel_ends(oligo, text), style);
    if (oligo->changes & OLIGO_REVERSED)
        reverse(&oligo->letters);
    return oligo->flaws == 0;
}
