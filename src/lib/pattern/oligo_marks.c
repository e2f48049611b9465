/* The names are those of order forms, chiefly IDT's, Sigma's and Eurofins's, and of papers. */
#include "pattern/oligo_marks.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/vocabulary.h"

enum {
    LONGEST_CODON = 3,
    SHORTEST_LABELLED = 4,
    SHORTEST_PROBE = 12,
    LONGEST_PRIME = 8, /* in bytes, allowing for UTF-8 that was misread and encoded again */
    LONGEST_MODIFICATION = 24,
};

/* A label is a dye, quencher, linker or blocker: what goes at an oligo's end. */
enum label_verdict {
    LABEL_NONE,
    LABEL_DOUBTFUL, /* a label's name, but short enough to be a few ambiguity codes: TAM, SH */
    LABEL_CERTAIN,
};

static bool is_numbering(uint8_t byte)
{
    return ascii_is_digit(byte) || byte == '-' || byte == '_' || byte == '.';
}

/* Case does not count, nor do the numbers around the name, as in 5Phos, 6-FAM and BHQ-1. */
static enum label_verdict judge_label(struct span name)
{
    if (name.length == 0 || !ascii_is_alphanumeric(name.bytes[name.length - 1]))
        return LABEL_NONE;
    const bool numbered = ascii_is_digit(name.bytes[name.length - 1]);
    if (ascii_is_digit(name.bytes[0]))
        name = ascii_rest(name, ascii_skip(name, 0, "356'-"));
    while (numbered && name.length > 0 && is_numbering(name.bytes[name.length - 1]))
        name.length--;
    if (vocabulary_has("fam hex vic joe rox tet ned tamra tmr aby sima amca atto yakye txrd fitc "
                       "flc fluorescein cyanine alexa irdye bhq bbq mgb nfq mgbnfq mgbeq qsy "
                       "iabkfq iabrqsp ibfq dabcyl dabsyl eclipse bio biosg bioteg biotin btn "
                       "btntg dig digoxigenin pho phos phosphate oh amino amine ammo thiol azide "
                       "dbco acrydite chol rapp invdt invddt idt",
                       name) ||
        (numbered && vocabulary_has("cy af dy ird tye nh po amc ammc thic spc spcc", name)))
        return LABEL_CERTAIN;
    if (!vocabulary_has("tam dab yak sh hs dda ddc ddg ddt ddu ddn", name))
        return LABEL_NONE;
    const bool in_two_cases = name.bytes[0] == 'd' && !ascii_is_lower(name.bytes[name.length - 1]);
    return in_two_cases ? LABEL_CERTAIN : LABEL_DOUBTFUL;
}

/* The length of a label that opens the oligo with nothing to set it off, or 0. Only its own mixture
 * of cases tells such a name from ambiguity codes. */
static size_t glued_head_length(struct span oligo)
{
    static const char *const names[] = {"invdT", "InvdT", "invddT", "InvddT", "rApp"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const size_t length = strlen(names[index]);
        if (oligo.length >= length + SHORTEST_LABELLED &&
            oligo.bytes[0] == (uint8_t)names[index][0] && span_starts_with(oligo, names[index]))
            return length;
    }
    return 0;
}

/* The length of the ddC or invdT that ends the oligo, or 0. */
static size_t blocker_length(struct span oligo)
{
    if (oligo.length < SHORTEST_LABELLED + strlen("ddC") ||
        !modification_opens_with_sugar(ascii_rest(oligo, oligo.length - 2)))
        return 0;
    for (size_t length = strlen("invddT"); length >= strlen("ddC"); length--) {
        if (ascii_is_listed(ascii_rest(oligo, oligo.length - length),
                            "invddT invdT ddA ddC ddG ddT ddU ddN"))
            return length;
    }
    return 0;
}

/* A name in capitals counts only after a probe that has no ambiguity code of its own. */
static size_t quencher_length(struct span oligo)
{
    if (oligo.length < SHORTEST_PROBE + strlen("MGB"))
        return 0;
    const size_t length = span_starts_with(ascii_rest(oligo, oligo.length - 3), "MGB")     ? 3
                          : span_starts_with(ascii_rest(oligo, oligo.length - 5), "TAMRA") ? 5
                                                                                           : 0;
    return length > 0 && ascii_skip(oligo, 0, "ACGTacgt ") >= oligo.length - length ? length : 0;
}

bool modification_opens_with_sugar(struct span text)
{
    const uint8_t mark = ascii_at(text, 0);
    return (mark == 'r' || mark == 'm' || mark == 'd') &&
           ascii_is_among(ascii_at(text, 1), "ACGTUN");
}

/* Looks up an internal modification by name. The caller sets the length. */
static struct modification look_up(struct span name)
{
    static const struct {
        uint8_t base;
        const char *names;
    } kinds[] = {
        {0, "zen izen tao itao isp9 isp18 ispc3 isppc icy3 icy5 iuniamm sp9 sp18 spc3 spcc3 ps"},
        {'A', "i2fa i2moera i2ampr i6dipr in6me-da in6me-ra m6a 6ma"},
        {'C', "i2fc i2moerc ime-dc i5hydme-dc 5mc m5c 5medc 5hmc"},
        {'G', "i2fg i2moerg i8oxodg isuper-dg"},
        {'T', "ibiodt ifluort iammc6t iaziden i6-tamn i2moert isuper-dt i5br-du i5octdu ideoxyu "
              "i2fu biodt btndt amc6dt"},
        /* Universal bases and abasic sites take up a position and may lie opposite any base. */
        {'N', "ideoxyi i5nitind idsp di dspacer"},
    };
    if (name.length == 2 && modification_opens_with_sugar(name))
        return (struct modification){.known = true, .base = name.bytes[1]};
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        if (vocabulary_has(kinds[index].names, name))
            return (struct modification){.known = true, .base = kinds[index].base};
    }
    return (struct modification){0};
}

/* Whether the text is a name in two cases, or with a digit, as no set of bases is. [ACGTacgt] and
 * [Rr] are sets. */
static bool is_written_as_name(struct span text)
{
    bool capital = false;
    bool small_alone = false;
    bool only_bases = true;
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        if (!ascii_is_alphanumeric(byte))
            return false;
        if (ascii_is_digit(byte))
            return true;
        capital |= !ascii_is_lower(byte);
        small_alone |= memchr(text.bytes, ascii_upper(byte), text.length) == NULL;
        only_bases &= ascii_is_among(ascii_upper(byte), "ACGTUN");
    }
    return capital && small_alone && !only_bases;
}

/* Anything between slashes is a modification. Brackets and parentheses have other uses, so there
 * the name must show that it is one. */
static struct modification read_enclosed(struct span text, uint8_t closer)
{
    const uint8_t *const end =
        memchr(text.bytes + 1, closer, size_min(text.length - 1, LONGEST_MODIFICATION));
    if (end == NULL)
        return (struct modification){0};
    const struct span name = span_slice(text, 1, (size_t)(end - text.bytes));
    struct modification found = look_up(name);
    if (closer == ']' && name.length == 2 && name.bytes[0] == '+' &&
        ascii_is_among(name.bytes[1], "ACGTU"))
        found = (struct modification){.known = true, .base = name.bytes[1]};
    if (found.known || closer == '/' || judge_label(name) != LABEL_NONE ||
        (closer == ']' && is_written_as_name(name)))
        found.length = name.length + 2;
    return found;
}

static size_t hyphen_length(struct span text)
{
    return ascii_is_space(ascii_at(text, 0)) ? 0 : oligo_filler_length(text);
}

/* Hyphens also set off groups of bases, and a codon in one case is taken for one of those. */
static bool may_be_codon(struct span word)
{
    return word.length <= LONGEST_CODON && alphabet_base_sets[word.bytes[0]] != 0 &&
           ascii_is_lower(word.bytes[0]) == ascii_is_lower(word.bytes[word.length - 1]);
}

static struct modification read_hyphenated(struct span text, size_t start)
{
    size_t end = start;
    while (end < LONGEST_MODIFICATION && ascii_is_alphanumeric(ascii_at(text, end)))
        end++;
    const struct span name = span_slice(text, start, end);
    const bool closed = hyphen_length(ascii_rest(text, end)) > 0;
    if (name.length == 0 || (!closed && end < text.length))
        return (struct modification){0};
    /* This is a phosphorothioate bond. */
    if (closed && name.length <= 2 && span_starts_with(name, name.length == 1 ? "s" : "ps"))
        return (struct modification){.length = end, .known = true};
    if (may_be_codon(name))
        return (struct modification){0};
    struct modification found = look_up(name);
    if (found.known || judge_label(name) == LABEL_CERTAIN)
        found.length = end;
    return found;
}

struct modification modification_read(struct span text)
{
    switch (text.bytes[0]) {
    case '/':
        return read_enclosed(text, '/');
    case '[':
        return read_enclosed(text, ']');
    case '(':
        return read_enclosed(text, ')');
    default:
        return hyphen_length(text) > 0 ? read_hyphenated(text, hyphen_length(text))
                                       : (struct modification){0};
    }
}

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
    return judge_label(name) != LABEL_NONE ||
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
               (ascii_is_among(inside.bytes[0], "53") || judge_label(inside) != LABEL_NONE);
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
    const enum label_verdict verdict = size > 1 ? judge_label(part) : LABEL_NONE;
    if (verdict == LABEL_NONE || !is_among_codons(text, end, size))
        return verdict;
    /* TET among spaced codons is likelier a typo than a dye. */
    const bool stands_out = joint != ' ' || ascii_is_listed(part, "FAM VIC HEX MGB BHQ");
    return verdict == LABEL_CERTAIN && stands_out ? LABEL_CERTAIN : LABEL_NONE;
}

/* Nothing in one word sets a modification off. Many names of a long table come here. */
static bool is_one_word(struct span text)
{
    size_t at = 0;
    while (at < text.length && (ascii_is_alphanumeric(text.bytes[at]) || text.bytes[at] == '_'))
        at++;
    return at == text.length;
}

/* The length of the modification at one end, or 0. The longest counts, so that BHQ-1 is whole. */
static size_t modification_length(struct span text, enum end end, unsigned *changes)
{
    const size_t most =
        is_one_word(text)
            ? 0
            : size_min(LONGEST_MODIFICATION, size_sub_or_zero(text.length, end == END_TAIL));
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
    const size_t glued = end == END_HEAD ? glued_head_length(text)
                                         : size_max(blocker_length(text), quencher_length(text));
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
