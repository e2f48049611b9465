/* An oligo is peeled from the outside in: end marks and end modifications, then the letters. */
#include "pattern/oligo.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/alphabet.h"
#include "pattern/byte_block.h"
#include "pattern/oligo_marks.h"

enum {
    LONGEST_BRACKET = 12,
    FEWEST_MARKED_BONDS = 3,
    /* the most letters of a motif that are written to an oligo's `letters` */
    SPELLED_LETTERS = 1000,
    FIRST_UTF8_LEAD = 0xc2,
};

/* Facts about the whole oligo that decide what a sign within it means. */
struct context {
    bool no_iupac;
    bool in_file;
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

/* The length of the bracket that opens the text, if it holds codes and repeats one of them, as
 * [NNNNNN] and an index such as [TCGCCTTA] do; else 0. [Aa] is no repeat. */
static size_t bracketed_run_length(struct span text)
{
    uint64_t seen = 0;
    bool repeats = false;
    size_t at = 1;
    for (; alphabet_base_sets[ascii_at(text, at)] != 0 || ascii_at(text, at) == ' '; at++) {
        const uint64_t bit = text.bytes[at] == ' ' ? 0 : UINT64_C(1) << (text.bytes[at] - 'A');
        repeats |= (seen & bit) != 0;
        seen |= bit;
    }
    return text.bytes[0] == '[' && repeats && ascii_at(text, at) == ']' ? at + 1 : 0;
}

static void append_run(struct buffer *letters, struct span bracket)
{
    for (size_t at = 0; at < bracket.length; at++) {
        if (ascii_is_letter(bracket.bytes[at]))
            buffer_append_byte(letters, ascii_upper(bracket.bytes[at]));
    }
}

static size_t read_bracket(struct oligo *oligo, struct span text, struct context context)
{
    const size_t length = bracketed_run_length(text);
    if (length == 0)
        return read_choice(oligo, text, context);
    append_run(&oligo->letters, span_slice(text, 0, length));
    oligo->changes |= OLIGO_BRACKETED_RUN;
    if (!context.in_file)
        add_flaw(oligo, OLIGO_REPEAT_IN_BRACKET, span_slice(text, 0, length));
    return length;
}

static size_t read_modification(struct oligo *oligo, struct span text)
{
    const struct modification found = modification_read(text);
    if (found.length == 0)
        return 0;
    const struct span name = span_slice(text, oligo_filler_length(text), found.length);
    if (!found.known)
        add_flaw(oligo, OLIGO_UNKNOWN_MODIFICATION, name);
    else if (found.base != 0)
        buffer_append_byte(&oligo->letters, found.base);
    if (name.length == 1 && ascii_is_lower(ascii_at(text, found.length + 1)))
        oligo->changes |= OLIGO_DOUBTFUL_BONDS;
    oligo->changes |= OLIGO_MODIFICATIONS;
    return found.length;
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
    if (text.bytes[0] < 0x80)
        return text.bytes[0] == '^';
    const struct span character = oligo_character(text);
    return ascii_is_listed(character, "\u02c6 \u2191 \u2193 \u25b2 \u25b4 \u25bc \u25be")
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
    if (ascii_is_alphanumeric(byte))
        return 0;
    /* REBASE marks the other strand's cut too: G^AATT_C. */
    if (byte == '_' && context.has_caret)
        return 1;
    if (context.has_marks && (byte == '*' || byte == '+')) {
        oligo->changes |= OLIGO_MARKS;
        return 1;
    }
    const size_t modification = read_modification(oligo, text);
    if (modification > 0)
        return modification;
    /* One slash, outside any modification, marks a cut. */
    if (byte == '/') {
        const bool first = !(oligo->changes & OLIGO_CUT_SLASH);
        oligo->changes |= OLIGO_CUT_SLASH;
        return first;
    }
    if (cut_mark_length(text) > 0) {
        oligo->changes |= OLIGO_CUT_MARKS;
        return cut_mark_length(text);
    }
    if (byte == '[' || byte == '(')
        return read_bracket(oligo, text, context);
    if (byte == ' ' || byte == '\t')
        oligo->changes |= OLIGO_SPACES;
    return oligo_filler_length(text);
}

/* Papers on antisense oligos put a small s for each phosphorothioate bond: AsCsGsT. It takes
 * several in a row, and no other small letter, to tell them from the ambiguity code. */
static unsigned find_bonds(struct span text)
{
    size_t run = 0;
    size_t longest_run = 0;
    for (size_t at = 0; at < text.length; at++) {
        if (!ascii_is_lower(text.bytes[at]))
            continue;
        if (text.bytes[at] != 's' || at == 0 || !ascii_is_among(text.bytes[at - 1], "ACGTU"))
            return 0;
        run = at >= 2 && text.bytes[at - 2] == 's' ? run + 1 : 1;
        longest_run = size_max(longest_run, run);
    }
    return longest_run >= FEWEST_MARKED_BONDS ? OLIGO_DOUBTFUL_BONDS : 0;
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
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        if (!ascii_is_letter(byte)) {
            if (!ascii_is_digit(byte))
                at += size_sub_or_zero(modification_read(ascii_rest(text, at)).length, 1);
        } else if (!ascii_is_lower(byte)) {
            run = 0;
        } else if (modification_opens_with_sugar(ascii_rest(text, at))) {
            longest_run = size_max(longest_run, ++run);
            at++;
        } else if (ascii_is_among(byte, "ryswkmbdhvn")) {
            return 0;
        } else {
            small_bases = true;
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
    const unsigned bonds = find_bonds(text);
    oligo->changes = ends.changes | bonds | find_sugars(text);
    if (ends.alike)
        add_flaw(oligo, OLIGO_SAME_ENDS, whole);
    const bool sugars = oligo->changes & OLIGO_SUGARS;
    const struct context context = {
        .no_iupac = style.no_iupac,
        .in_file = style.in_file,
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
        else if (!(sugars && modification_opens_with_sugar(text)) &&
                 !(bonds && text.bytes[0] == 's'))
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
 * returns true. A small r, m, d or s may be a mark, and an M part of a label's name, so those make
 * this return false. */
static bool copy_codes(struct span text, uint8_t *target)
{
    size_t done = 0;
    while (text.length >= sizeof(byte_block) && done < text.length) {
        const size_t at = size_min(done, text.length - sizeof(byte_block));
        const byte_block bytes = block_capitals(block_load(text.bytes + at));
        memcpy(target + at, &bytes, sizeof bytes);
        if (!block_is_acgt(bytes))
            break;
        done = at + sizeof bytes;
    }
    for (; done < text.length; done++) {
        const uint8_t byte = text.bytes[done];
        if (alphabet_base_sets[byte] == 0 || byte == 'r' || ascii_lower(byte) == 'm' ||
            byte == 'd' || byte == 's')
            return false;
        target[done] = byte & (uint8_t) ~('a' - 'A');
    }
    return true;
}

/* Copies a motif of DNA with letters in place of its internal modifications and bracketed runs,
 * which the motif parser would take for classes. Returns false if one of them is in doubt. */
static bool spell_out(struct span text, bool in_file, struct buffer *out)
{
    buffer_reserve(out, text.length);
    for (size_t length = 0; text.length > 0; text = ascii_rest(text, length)) {
        const struct modification found = modification_read(text);
        if (found.known) {
            buffer_append(out, &found.base, found.base != 0);
            length = found.length;
        } else if (found.length > 0 && text.bytes[0] != '/') {
            return false;
        } else if (text.bytes[0] == '[' && (length = bracketed_run_length(text)) > 0) {
            if (!in_file || ascii_at(text, length) == '{')
                return false;
            append_run(out, span_slice(text, 0, length));
        } else {
            buffer_append_byte(out, text.bytes[0]);
            length = 1;
        }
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
    struct buffer spelt = {0};
    const bool parsed =
        !(ends.changes & OLIGO_REVERSED) && !ends.alike &&
        spell_out(ends.inside, style.in_file, &spelt) &&
        (motif_parse(motif, buffer_span(&spelt), MOTIF_LIKE_REGEX, of_motif) ||
         (!style.in_file && motif_parse(motif, buffer_span(&spelt), MOTIF_PAPER, of_motif)));
    buffer_free(&spelt);
    return parsed;
}

/* Appends the count at `at`, a number or a range such as 15-19, in braces. Returns its end. */
static size_t append_in_braces(struct span text, size_t at, struct buffer *out)
{
    buffer_append_byte(out, '{');
    for (; ascii_is_digit(ascii_at(text, at)) ||
           (ascii_at(text, at) == '-' && ascii_is_digit(ascii_at(text, at + 1)));
         at++)
        buffer_append_byte(out, text.bytes[at] == '-' ? ',' : text.bytes[at]);
    buffer_append_byte(out, '}');
    return at;
}

bool oligo_spell_with_braces(struct span text, struct oligo_style style, struct buffer *out)
{
    bool counts = false;
    text = style.protein ? text : oligo_peel_ends(text).inside;
    for (size_t at = 0; at < text.length;) {
        const uint8_t byte = text.bytes[at];
        const uint8_t before = at > 0 ? text.bytes[at - 1] : 0;
        if (byte >= '1' && byte <= '9' &&
            (ascii_is_letter(before) || ascii_is_among(before, ")]"))) {
            at = append_in_braces(text, at, out);
            counts = true;
        } else if (byte == '(' && ascii_at(text, at + 2) == ')') {
            buffer_append_byte(out, text.bytes[at + 1]);
            at += strlen("(N)");
        } else {
            buffer_append_byte(out, text.bytes[at++]);
        }
    }
    struct motif motif = {0};
    const bool parsed =
        counts && motif_parse(&motif, buffer_span(out), MOTIF_LIKE_REGEX, oligo_motif_style(style));
    motif_free(&motif);
    return parsed;
}

/* Each peptide of a long list comes here, so its capitals are passed over quickly. */
static bool holds_sign(struct span text, const char *signs, struct oligo_style style)
{
    size_t at = 0;
    while ((style.protein || style.in_file) && at < text.length && text.bytes[at] != 'x' &&
           ascii_is_alphanumeric(text.bytes[at]))
        at++;
    return ascii_holds_any(ascii_rest(text, at), signs);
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
    if (holds_sign(text, signs, style) && oligo_read_motif(&motif, text, style)) {
        oligo->letters.length = oligo->flaws = 0;
        oligo->changes =
            OLIGO_MOTIF | (oligo->changes & (OLIGO_DOUBTFUL_LABEL | OLIGO_BRACKETED_RUN));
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
