/* The names are those of order forms, chiefly IDT's, Sigma's and Eurofins's, and of papers. */
#include "pattern/modification.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/oligo_ends.h"
#include "pattern/vocabulary.h"

enum {
    LONGEST_CODON = 3,
    SHORTEST_LABELLED = 4,
    SHORTEST_PROBE = 12,
};

static bool is_numbering(uint8_t byte)
{
    return ascii_is_digit(byte) || byte == '-' || byte == '_' || byte == '.';
}

enum label_verdict modification_judge_label(struct span name)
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

/* With nothing to set a name off, only its own mixture of cases tells it from ambiguity codes. */
size_t modification_glued_head(struct span oligo)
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

size_t modification_glued_tail(struct span oligo)
{
    return size_max(blocker_length(oligo), quencher_length(oligo));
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
    if (found.known || closer == '/' || modification_judge_label(name) != LABEL_NONE ||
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
    if (found.known || modification_judge_label(name) == LABEL_CERTAIN)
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
