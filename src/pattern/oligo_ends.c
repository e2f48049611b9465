#include "pattern/oligo_ends.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/modification.h"

enum {
    LONGEST_PRIME = 8, /* in bytes, allowing for UTF-8 that was misread and encoded again */
};

size_t oligo_filler_length(struct span text)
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
    while (oligo_filler_length(text) > 0)
        text = ascii_rest(text, oligo_filler_length(text));
    for (size_t size = size_min(3, text.length); size > 0; size--) {
        if (oligo_filler_length(ascii_rest(text, text.length - size)) == size) {
            text.length -= size;
            size = size_min(3, text.length) + 1;
        }
    }
    return text;
}

/* Whether the byte may be part of the prime of 5' or 3'. Any byte outside ASCII counts, so that
 * every code page's primes and quotes work. */
static bool is_prime(uint8_t byte)
{
    return byte >= 0x80 || ascii_is_among(byte, "'`\"?");
}

/* Each of the next two functions takes a 5' or 3' mark off one end of the text and returns the
 * mark's digit, or returns 0 if there is no mark. */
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
    return (neighbour == '-' || neighbour >= 0x80) && modification_is_label(text);
}

/* Whether `name` is a modification that has lost its outer slash, as in 5Phos/. It must be a known
 * label, or start with `digit`, the digit of its end, and go on with more than bases. */
static bool names_modification(struct span name, uint8_t digit)
{
    for (size_t at = 0; at < name.length; at++) {
        if (!ascii_is_alphanumeric(name.bytes[at]) && !ascii_is_among(name.bytes[at], "-_."))
            return false;
    }
    return modification_is_label(name) ||
           (name.bytes[0] == digit && ascii_skip(name, 1, "ACGTUacgtu-") < name.length);
}

static struct span peel_modifications(struct span text, unsigned *changes)
{
    for (size_t size = size_min(LONGEST_MODIFICATION, text.length); size > 2; size--) {
        const size_t rest = text.length - size;
        const struct span head = span_slice(text, 0, size);
        const struct span tail = ascii_rest(text, rest);
        if (is_end_modification(head, ascii_at(text, size)) ||
            (head.bytes[size - 1] == '/' && names_modification(span_slice(head, 0, size - 1), '5')))
            text = trim_fillers(ascii_rest(text, size));
        else if (rest > 0 &&
                 (is_end_modification(tail, text.bytes[rest - 1]) ||
                  (tail.bytes[0] == '/' && names_modification(ascii_rest(tail, 1), '3'))))
            text = trim_fillers(span_slice(text, 0, rest));
        else
            continue;
        *changes |= OLIGO_MODIFICATIONS;
        size = size_min(LONGEST_MODIFICATION, text.length) + 1;
    }
    return text;
}

struct oligo_ends oligo_peel_ends(struct span whole)
{
    struct oligo_ends ends = {.inside = trim_fillers(whole)};
    const uint8_t opening = take_opening_mark(&ends.inside);
    /* In 5'-ACGT-Cy3 the 3 belongs to the dye, so peel that before looking for a 3' mark. */
    if (opening != 0 && ends.inside.length > 0 &&
        ascii_is_digit(ends.inside.bytes[ends.inside.length - 1]))
        ends.inside = peel_modifications(ends.inside, &ends.changes);
    const uint8_t closing = take_closing_mark(&ends.inside, opening != 0);
    ends.changes |= (opening ? OLIGO_OPENING_MARK : 0U) | (closing ? OLIGO_CLOSING_MARK : 0U);
    ends.alike = opening != 0 && opening == closing;
    if (opening == '3' || closing == '5')
        ends.changes |= OLIGO_REVERSED;
    ends.inside = peel_modifications(ends.inside, &ends.changes);
    return ends;
}
