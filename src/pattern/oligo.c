/* An oligo is peeled from the outside in: end marks and end modifications, then the letters. */
#include "pattern/oligo.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/modification.h"
#include "pattern/oligo_ends.h"

enum {
    LONGEST_BRACKET = 12,
    /* the most letters of a motif that are written to an oligo's `letters` */
    SPELLED_LETTERS = 1000,
    FIRST_UTF8_LEAD = 0xc2,
};

/* Facts about the whole oligo that decide what a sign within it means. */
struct context {
    bool no_iupac;
    bool has_marks; /* `*` and `+` mark bonds and locked bases, rather than a regex's repeats */
    bool has_caret;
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
static size_t read_choice(struct oligo *oligo, struct span text, struct context context)
{
    unsigned bases = 0;
    const bool slashed = text.bytes[0] == '(' && ascii_at(text, 2) == '/';
    const size_t length = slashed ? choice_length(text, ')', &bases) : oligo_bracket(text, &bases);
    if (length == 0 || context.no_iupac)
        return 0;
    buffer_append_byte(&oligo->letters, alphabet_codes[bases]);
    return length;
}

/* A pair of slashes holds a modification, and a lone one marks a cut. */
static size_t read_slash(struct oligo *oligo, struct span text)
{
    const uint8_t *const closer =
        memchr(text.bytes + 1, '/', size_min(text.length - 1, LONGEST_MODIFICATION));
    if (closer == NULL) {
        const bool first = !(oligo->changes & OLIGO_CUT_SLASH);
        oligo->changes |= OLIGO_CUT_SLASH;
        return first;
    }
    const size_t length = (size_t)(closer - text.bytes) + 1;
    uint8_t base = 0;
    if (!modification_is_internal(span_slice(text, 1, length - 1), &base))
        add_flaw(oligo, OLIGO_UNKNOWN_MODIFICATION, span_slice(text, 0, length));
    else if (base != 0)
        buffer_append_byte(&oligo->letters, base);
    oligo->changes |= OLIGO_MODIFICATIONS;
    return length;
}

/* Where a whole number that starts at `at` ends, or 0 if there is none. */
static size_t skip_offset(struct span text, size_t at)
{
    const size_t start = at + (ascii_at(text, at) == '-');
    const size_t end = ascii_skip(text, start, "0123456789");
    return end > start ? end : 0;
}

/* The length of the enzyme's cut mark that opens the text, or 0. The (1/5) of GGTCTC(1/5) says how
 * far beyond the site each strand is cut. */
static size_t cut_mark_length(struct span text)
{
    if (text.bytes[0] == '(') {
        const size_t slash = skip_offset(text, 1);
        const size_t end = ascii_at(text, slash) == '/' ? skip_offset(text, slash + 1) : 0;
        return ascii_at(text, end) == ')' ? end + 1 : 0;
    }
    const struct span character = oligo_character(text);
    return ascii_is_listed(character, "^ \u02c6 \u2191 \u2193 \u25b2 \u25b4 \u25bc \u25be")
               ? character.length
               : 0;
}

/* Reads the notation at the start of the text, whose first byte is no IUPAC code. Returns its
 * length, or 0 if it is not known. */
static size_t read_notation(struct oligo *oligo, struct span text, struct context context)
{
    const uint8_t byte = text.bytes[0];
    if (ascii_upper(byte) == 'I' && !context.no_iupac) {
        buffer_append_byte(&oligo->letters, 'N');
        oligo->changes |= OLIGO_INOSINE;
        return 1;
    }
    /* REBASE marks the other strand's cut too: G^AATT_C. */
    if (byte == '_' && context.has_caret)
        return 1;
    if (context.has_marks && (byte == '*' || byte == '+')) {
        oligo->changes |= OLIGO_MARKS;
        return 1;
    }
    if (byte == '/')
        return read_slash(oligo, text);
    if (cut_mark_length(text) > 0) {
        oligo->changes |= OLIGO_CUT_MARKS;
        return cut_mark_length(text);
    }
    if (byte == '[' || byte == '(')
        return read_choice(oligo, text, context);
    if (byte == ' ' || byte == '\t')
        oligo->changes |= OLIGO_SPACES;
    return oligo_filler_length(text);
}

static bool opens_with_sugar(struct span text)
{
    return ascii_is_among(ascii_at(text, 0), "rmd") && ascii_is_among(ascii_at(text, 1), "ACGTUN");
}

/* Order forms mark each base's sugar: rArC is RNA, mAmC is 2'-O-methyl RNA, and dAdC is DNA. But R,
 * M and D are also ambiguity codes, which some people write in lower case. Returns OLIGO_SUGARS for
 * two or more marked bases in a row, OLIGO_LONE_SUGAR for isolated ones with no other small
 * letters, and 0 otherwise. Any other small ambiguity code also gives 0. */
static unsigned find_sugars(struct span text)
{
    size_t run = 0;
    size_t longest_run = 0;
    bool small_bases = false;
    bool in_modification = false;
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        in_modification ^= byte == '/';
        if (in_modification || !ascii_is_letter(byte))
            continue;
        if (opens_with_sugar(ascii_rest(text, at))) {
            longest_run = size_max(longest_run, ++run);
            at++;
        } else if (ascii_is_among(byte, "ryswkmbdhvn")) {
            return 0;
        } else {
            small_bases |= ascii_is_lower(byte);
            run = 0;
        }
    }
    if (longest_run > 1)
        return OLIGO_SUGARS;
    return longest_run == 1 && !small_bases ? OLIGO_LONE_SUGAR : 0;
}

static size_t reject_character(struct oligo *oligo, struct span text)
{
    const struct span character = oligo_character(text);
    add_flaw(oligo, OLIGO_BAD_LETTER, character);
    return character.length;
}

static void read_bases(struct oligo *oligo, struct span whole, struct oligo_style style)
{
    const struct oligo_ends ends = oligo_peel_ends(whole);
    struct span text = ends.inside;
    oligo->changes = ends.changes | find_sugars(text);
    if (ends.alike)
        add_flaw(oligo, OLIGO_SAME_ENDS, whole);
    const bool sugars = oligo->changes & OLIGO_SUGARS;
    const struct context context = {
        .no_iupac = style.no_iupac,
        .has_marks = style.in_file || sugars,
        .has_caret = text.length > 0 && memchr(text.bytes, '^', text.length) != NULL,
    };
    if (ascii_at(text, 0) == '^') {
        oligo->changes |= OLIGO_LEADING_CARET;
        text = ascii_rest(text, style.in_file ? 1 : reject_character(oligo, text));
    }
    while (text.length > 0) {
        size_t length = 1;
        if (alphabet_base_sets[text.bytes[0]] == 0)
            length = read_notation(oligo, text, context);
        else if (!sugars || !opens_with_sugar(text))
            buffer_append_byte(&oligo->letters, ascii_upper(text.bytes[0]));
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
            length = oligo_filler_length(text);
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

/* The fast path for long lists: if the text is nothing but IUPAC codes, copies it in capitals and
 * returns true. A small r, m or d may mark a sugar, so it makes this return false. */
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
        if (alphabet_base_sets[byte] == 0 || byte == 'r' || byte == 'm' || byte == 'd')
            return false;
        target[done] = byte & to_capital;
    }
    return true;
}

bool oligo_read_motif(struct motif *motif, struct span text, struct oligo_style style)
{
    const struct motif_style of_motif = oligo_motif_style(style);
    if (style.protein)
        return motif_parse(motif, text, MOTIF_PROSITE, of_motif) ||
               motif_parse(motif, text, MOTIF_LIKE_REGEX, of_motif);
    const struct oligo_ends ends = oligo_peel_ends(text);
    return !(ends.changes & OLIGO_REVERSED) && !ends.alike &&
           (motif_parse(motif, ends.inside, MOTIF_LIKE_REGEX, of_motif) ||
            (!style.in_file && motif_parse(motif, ends.inside, MOTIF_PAPER, of_motif)));
}

/* If the text is a motif, replaces the result of cleaning. The parser runs only if the text has a
 * sign that a motif would have. In protein, . and x pass cleaning without a flaw, yet may still
 * make a motif. */
static void try_motif(struct oligo *oligo, struct span text, struct oligo_style style)
{
    const char *const signs = style.protein   ? (oligo->flaws > 0 ? "^$[{(<>" : ".x")
                              : style.in_file ? "^$.[{"
                                              : "^$.[{Nn)";
    struct motif motif = {0};
    if (ascii_holds_any(text, signs) && oligo_read_motif(&motif, text, style)) {
        oligo->letters.length = oligo->flaws = 0;
        oligo->changes = OLIGO_MOTIF;
        motif_append_spelling(&motif, SPELLED_LETTERS, &oligo->letters);
    }
    motif_free(&motif);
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
        read_bases(oligo, text, style);
    if (style.motifs && (style.protein || oligo->flaws > 0))
        try_motif(oligo, text, style);
    if (oligo->changes & OLIGO_REVERSED)
        reverse(&oligo->letters);
    return oligo->flaws == 0;
}
