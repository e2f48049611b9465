#include "pattern/oligo_ends.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/modification.h"

enum {
    LONGEST_PRIME = 8, /* in bytes, allowing for UTF-8 that was misread and encoded again */
    LONGEST_CODON = 3,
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

/* The two ends, by the digits that modifications and marks give them. */
enum end {
    END_HEAD = '5',
    END_TAIL = '3',
};

static struct span part_at(struct span text, enum end end, size_t size)
{
    return end == END_HEAD ? span_slice(text, 0, size) : ascii_rest(text, text.length - size);
}

static struct span without_part(struct span text, enum end end, size_t size)
{
    return end == END_HEAD ? ascii_rest(text, size) : span_slice(text, 0, text.length - size);
}

/* The byte that lies `depth` bytes in from an end, or NUL past the other end. */
static uint8_t byte_from(struct span text, enum end end, size_t depth)
{
    return ascii_at(text, end == END_HEAD ? depth : text.length - 1 - depth);
}

/* Whether `name`, which stood in brackets or beside a slash, is a modification. It must be a known
 * label, or start with the digit of its end and go on with more than bases. */
static bool names_modification(struct span name, enum end end)
{
    for (size_t at = 0; at < name.length; at++) {
        if (!ascii_is_alphanumeric(name.bytes[at]) && !ascii_is_among(name.bytes[at], "-_.'"))
            return false;
    }
    return modification_judge_label(name) != LABEL_NONE ||
           (name.bytes[0] == end && ascii_skip(name, 1, "ACGTUacgtu-'35") < name.length);
}

/* Whether the part is a modification with signs of its own: /5Phos/, 5Phos/, [FAM] or (FAM). */
static bool is_enclosed_modification(struct span part, enum end end)
{
    const uint8_t first = part.bytes[0];
    const uint8_t last = part.bytes[part.length - 1];
    if (part.length < strlen("[x]"))
        return false;
    const struct span inside = span_slice(part, 1, part.length - 1);
    if (first == '/' && last == '/')
        return memchr(inside.bytes, '/', inside.length) == NULL &&
               (ascii_is_among(inside.bytes[0], "53") ||
                modification_judge_label(inside) != LABEL_NONE);
    if ((first == '[' && last == ']') || (first == '(' && last == ')'))
        return names_modification(inside, end) && modification_read(part).base == 0;
    return end == END_HEAD
               ? last == '/' && names_modification(without_part(part, END_TAIL, 1), end)
               : first == '/' && names_modification(without_part(part, END_HEAD, 1), end);
}

/* Whether `size` bytes at the end and the group beside them are no longer than codons, with the
 * same joint after each: ACG-TAC-TAM. */
static bool is_among_codons(struct span text, enum end end, size_t size)
{
    size_t depth = size + 1;
    while (ascii_is_letter(byte_from(text, end, depth)) && depth <= size + LONGEST_CODON)
        depth++;
    return size <= LONGEST_CODON &&
           (depth >= text.length || byte_from(text, end, depth) == byte_from(text, end, size));
}

/* Judges the `size` bytes at the end as a label that only a hyphen or a space sets off. */
static enum label_verdict judge_bare_label(struct span text, enum end end, size_t size)
{
    const uint8_t joint = byte_from(text, end, size);
    const struct span part = part_at(text, end, size);
    if (joint != '-' && joint != ' ' && joint < 0x80)
        return LABEL_NONE;
    /* A lone P is a phosphate. */
    if (size == 1 && end == END_HEAD && joint != ' ' && ascii_upper(part.bytes[0]) == 'P')
        return LABEL_CERTAIN;
    const enum label_verdict verdict = size > 1 ? modification_judge_label(part) : LABEL_NONE;
    if (verdict == LABEL_NONE || !is_among_codons(text, end, size))
        return verdict;
    /* TET among spaced codons is likelier a typo than a dye. */
    const bool stands_out = joint != ' ' || ascii_is_listed(part, "FAM VIC HEX MGB BHQ");
    return verdict == LABEL_CERTAIN && stands_out ? LABEL_CERTAIN : LABEL_NONE;
}

/* The length of the modification at one end, or 0. The longest counts, so that BHQ-1 is whole. */
static size_t modification_length(struct span text, enum end end, unsigned *changes)
{
    const size_t most =
        size_min(LONGEST_MODIFICATION, size_sub_or_zero(text.length, end == END_TAIL));
    for (size_t size = most; size > 0; size--) {
        if (!ascii_is_alphanumeric(byte_from(text, end, size - 1))) {
            if (is_enclosed_modification(part_at(text, end, size), end))
                return size;
            continue;
        }
        const enum label_verdict verdict = judge_bare_label(text, end, size);
        if (verdict == LABEL_DOUBTFUL)
            *changes |= OLIGO_DOUBTFUL_LABEL;
        if (verdict != LABEL_NONE)
            return size;
    }
    const size_t glued =
        end == END_HEAD ? modification_glued_head(text) : modification_glued_tail(text);
    if (glued > 0)
        *changes |= OLIGO_DOUBTFUL_LABEL;
    return glued;
}

static void peel_modifications(struct oligo_ends *ends, enum end end)
{
    for (size_t size = 0; (size = modification_length(ends->inside, end, &ends->changes)) > 0;) {
        ends->inside = trim_fillers(without_part(ends->inside, end, size));
        ends->changes |= OLIGO_MODIFICATIONS;
    }
}

/* A modification may stand on either side of its end's mark: 5'-FAM-ACGT or FAM-5'-ACGT. */
static uint8_t peel_head(struct oligo_ends *ends)
{
    uint8_t mark = take_opening_mark(&ends->inside);
    peel_modifications(ends, END_HEAD);
    if (mark == 0 && (mark = take_opening_mark(&ends->inside)) != 0)
        peel_modifications(ends, END_HEAD);
    return mark;
}

/* In 5'-ACGT-Cy3 the 3 belongs to the dye, so modifications are peeled first. */
static uint8_t peel_tail(struct oligo_ends *ends, bool opened)
{
    peel_modifications(ends, END_TAIL);
    const uint8_t mark = take_closing_mark(&ends->inside, opened);
    if (mark != 0)
        peel_modifications(ends, END_TAIL);
    return mark;
}

struct oligo_ends oligo_peel_ends(struct span whole)
{
    struct oligo_ends ends = {.inside = trim_fillers(whole)};
    const uint8_t opening = peel_head(&ends);
    const uint8_t closing = peel_tail(&ends, opening != 0);
    ends.changes |= (opening ? OLIGO_OPENING_MARK : 0U) | (closing ? OLIGO_CLOSING_MARK : 0U);
    ends.alike = opening != 0 && opening == closing;
    if (opening == '3' || closing == '5')
        ends.changes |= OLIGO_REVERSED;
    return ends;
}
