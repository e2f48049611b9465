/* PCRE2 knows nothing of IUPAC codes, so each literal code is replaced by the class of the subject
 * letters (those of the searched text) that it matches. A subject letter matches if all its bases
 * are among the code's. The rest is copied, and regex_syntax.h tells literals from the letters of
 * constructs such as \d or a group's name.
 *
 *     gaRu+          GA[AGR]T+            capitals, and T for U; R matches A, G and R
 *     RRRC+          [AGR]{3}C+           a run of one code shares one class
 *     [AG]+          [AGR]+               a bracket of plain bases is an ambiguity code
 *     [ACGT]+        [ACGT]+              but all four bases stand only for themselves
 *     [^N]           [^N]                 and so does a negated N
 *     (?<tag>Y)\1    (?<tag>[CTY])\1      the group's name is not rewritten
 *
 * Two kinds of mask appear below. `bases` is an enum base_set, with a bit per base. `subjects` is a
 * set of subject letters, in which bit n stands for the code whose set of bases is n.
 *
 * Invariants:
 *   - One literal becomes one literal or one class, so a quantifier after it keeps its meaning.
 *   - No group is added or removed, so back-references keep their numbers.
 *   - \Q and \E are dropped. A literal that is no code is written as \xHH, and needs no quotes. */
#include "pattern/regex_rewrite.h"

#include "base/ascii.h"
#include "pattern/oligo.h"
#include "pattern/regex_syntax.h"

enum {
    LONGEST_RUN = 60000, /* within PCRE2's limit on a count */
};

struct rewriter {
    struct span rest;
    struct letter_options options;
    struct buffer *target;
    struct buffer outer_modes; /* a stack: the value of `extended` outside each open group */
    bool extended;             /* (?x) is in force, so white space and # comments are ignored */
    bool quoting;              /* within \Q...\E */
    bool saw_n;
    bool saw_other;
    struct span culprit;
};

/* One literal or escape, as written. */
struct atom {
    struct span text;
    int byte; /* the byte that it stands for, or REGEX_NO_BYTE */
};

static struct span take(struct rewriter *rewriter, size_t length)
{
    const struct span taken = span_slice(rewriter->rest, 0, length);
    rewriter->rest = ascii_rest(rewriter->rest, length);
    return taken;
}

static void copy(struct rewriter *rewriter, size_t length)
{
    buffer_append_span(rewriter->target, take(rewriter, length));
}

/* Passes over \Q and \E, and returns whether any text is left. */
static bool has_more(struct rewriter *rewriter)
{
    while (span_starts_with(rewriter->rest, "\\E") ||
           (!rewriter->quoting && span_starts_with(rewriter->rest, "\\Q")))
        rewriter->quoting = take(rewriter, 2).bytes[1] == 'Q';
    return rewriter->rest.length > 0;
}

static bool sees(const struct rewriter *rewriter, const char *syntax)
{
    return !rewriter->quoting && span_starts_with(rewriter->rest, syntax);
}

static struct atom take_atom(struct rewriter *rewriter)
{
    int byte = rewriter->rest.bytes[0];
    size_t length = oligo_character(rewriter->rest).length;
    if (sees(rewriter, "\\"))
        length = regex_escape_length(rewriter->rest, &byte);
    return (struct atom){.text = take(rewriter, length), .byte = byte};
}

static unsigned subjects_of(unsigned wanted, struct letter_options options)
{
    unsigned subjects = 0;
    for (unsigned seen = 1; seen <= BASE_ANY; seen++) {
        if (options.no_iupac ? seen == wanted
                             : alphabet_sets_match(wanted, seen, options.text_iupac))
            subjects |= 1U << seen;
    }
    return subjects;
}

static void write_subjects(struct buffer *target, unsigned subjects)
{
    for (unsigned seen = 1; seen <= BASE_ANY; seen++) {
        if (subjects >> seen & 1)
            buffer_append_byte(target, alphabet_codes[seen]);
    }
}

static void write_code(struct rewriter *rewriter, unsigned bases)
{
    const unsigned subjects = subjects_of(bases, rewriter->options);
    const bool several = (subjects & (subjects - 1)) != 0;
    buffer_append_string(rewriter->target, several ? "[" : "");
    write_subjects(rewriter->target, subjects);
    buffer_append_string(rewriter->target, several ? "]" : "");
}

/* A literal is written as \xHH, because the \Q...\E or the position that made it literal may be
 * gone after rewriting. */
static void write_atom(struct buffer *target, struct atom atom)
{
    if (atom.byte == REGEX_NO_BYTE)
        buffer_append_span(target, atom.text);
    else
        buffer_append_format(target, "\\x%02x", (unsigned)atom.byte);
}

/* The bases that a literal stands for, or 0 if it is no code. The first literal that no sequence
 * can hold is recorded as the culprit. */
static unsigned bases_of(struct rewriter *rewriter, struct atom atom, bool in_class)
{
    if (atom.byte == REGEX_NO_BYTE)
        return 0;
    const uint8_t byte = (uint8_t)atom.byte;
    const bool dna = rewriter->options.alphabet == ALPHABET_DNA;
    const bool inosine = ascii_upper(byte) == 'I' && !rewriter->options.no_iupac;
    const unsigned bases = !dna ? 0 : inosine ? BASE_ANY : alphabet_base_sets[byte];
    /* An unescaped hyphen is refused: it is far more often part of an oligo's notation than an
     * alignment's gap. */
    const bool bare_hyphen = dna && byte == '-' && atom.text.length == 1 && !rewriter->quoting;
    const bool sign = byte <= ' ' || ascii_is_among(byte, "<>@/{}()[]^$+,'\"\\");
    const bool absent = byte >= 0x80 || (dna && ascii_is_alphanumeric(byte)) ||
                        (!in_class && (bare_hyphen || sign || ascii_is_digit(byte)));
    if (bases == 0 && absent && rewriter->culprit.length == 0)
        rewriter->culprit = atom.text;
    rewriter->saw_n |= bases == BASE_ANY;
    rewriter->saw_other |= bases != BASE_ANY;
    return bases;
}

/* PCRE2 limits the size of a compiled expression and classes are large, so a run such as NNN
 * becomes one class with a count. The run is left alone if a quantifier could follow, since that
 * would apply to its last letter only. */
static void count_run(struct rewriter *rewriter, struct atom atom)
{
    size_t more = 0;
    while (ascii_at(rewriter->rest, more) == atom.byte)
        more++;
    if (more > LONGEST_RUN || rewriter->extended || rewriter->quoting ||
        ascii_is_among(ascii_at(rewriter->rest, more), "*+?{\\") ||
        span_starts_with(ascii_rest(rewriter->rest, more), "(?#") || more == 0)
        return;
    take(rewriter, more);
    buffer_append_format(rewriter->target, "{%zu}", more + 1);
}

static void rewrite_atom(struct rewriter *rewriter)
{
    const struct atom atom = take_atom(rewriter);
    const unsigned bases = bases_of(rewriter, atom, false);
    if (bases == 0) {
        write_atom(rewriter->target, atom);
        return;
    }
    write_code(rewriter, bases);
    if (rewriter->target->bytes[rewriter->target->length - 1] == ']')
        count_run(rewriter, atom);
}

/* Rewrites a range such as A-D within a class. The range itself is kept for the bytes in it that
 * are no codes, and the letters that its codes match are added. */
static void rewrite_range(struct rewriter *rewriter, struct atom low, struct letter_options options)
{
    take(rewriter, 1);
    if (!has_more(rewriter))
        return;
    const struct atom high = take_atom(rewriter);
    write_atom(rewriter->target, low);
    buffer_append_byte(rewriter->target, '-');
    write_atom(rewriter->target, high);
    unsigned subjects = 0;
    for (int byte = low.byte; byte != REGEX_NO_BYTE && byte <= high.byte; byte++) {
        if (alphabet_base_sets[byte] != 0)
            subjects |= subjects_of(alphabet_base_sets[byte], options);
    }
    write_subjects(rewriter->target, subjects);
    rewriter->saw_other = true;
}

static void rewrite_member(struct rewriter *rewriter, struct letter_options options, bool negated)
{
    const size_t posix = rewriter->quoting ? 0 : regex_posix_length(rewriter->rest);
    if (posix > 0) {
        copy(rewriter, posix);
        return;
    }
    const struct atom atom = take_atom(rewriter);
    if (has_more(rewriter) && sees(rewriter, "-") && !sees(rewriter, "-]")) {
        rewrite_range(rewriter, atom, options);
        return;
    }
    const unsigned bases = bases_of(rewriter, atom, true);
    /* [^N] is the letter N left out, and no pattern of Ns alone. */
    rewriter->saw_other |= negated;
    options.no_iupac |= negated && bases == BASE_ANY;
    if (bases != 0)
        write_subjects(rewriter->target, subjects_of(bases, options));
    else
        write_atom(rewriter->target, atom);
}

static bool lists_all_bases(struct span members)
{
    unsigned listed = 0;
    for (size_t at = 0; at < members.length; at++) {
        if (ascii_is_among(ascii_upper(members.bytes[at]), "ACGTU"))
            listed |= alphabet_base_sets[members.bytes[at]];
    }
    return listed == BASE_ANY;
}

/* A bracket of plain bases is an ambiguity code, as it is outside a regex. There are two
 * exceptions: a class that lists all four bases means only the letters listed, and [^N] means any
 * letter but N. Any other class matches whatever one of its members matches. */
static void rewrite_class(struct rewriter *rewriter)
{
    struct letter_options options = rewriter->options;
    options.no_iupac |=
        options.alphabet != ALPHABET_DNA ||
        lists_all_bases(span_slice(rewriter->rest, 0, regex_token_length(rewriter->rest)));
    unsigned bases = 0;
    const size_t bracket = options.no_iupac ? 0 : oligo_bracket(rewriter->rest, &bases);
    if (bracket > 0) {
        take(rewriter, bracket);
        write_code(rewriter, bases);
        rewriter->saw_other = true;
        return;
    }
    const bool negated = sees(rewriter, "[^");
    /* Under --text-iupac, [^A] must still match R, since that R may be a G. */
    options.text_iupac &= !negated;
    copy(rewriter, negated ? 2 : 1);
    for (bool first = true; has_more(rewriter); first = false) {
        if (!first && sees(rewriter, "]")) {
            copy(rewriter, 1);
            return;
        }
        rewrite_member(rewriter, options, negated);
    }
}

static void open_group(struct rewriter *rewriter)
{
    const struct span opening = take(rewriter, regex_opening_length(rewriter->rest));
    buffer_append_span(rewriter->target, opening);
    if (regex_opens_group(opening))
        buffer_append_byte(&rewriter->outer_modes, rewriter->extended);
    rewriter->extended =
        regex_modes_after(opening, (struct regex_modes){.extended = rewriter->extended}).extended;
}

static void close_group(struct rewriter *rewriter)
{
    if (rewriter->outer_modes.length > 0)
        rewriter->extended = rewriter->outer_modes.bytes[--rewriter->outer_modes.length];
    copy(rewriter, 1);
}

static void rewrite_next(struct rewriter *rewriter)
{
    const uint8_t byte = rewriter->quoting ? 0 : rewriter->rest.bytes[0];
    if (byte == '[')
        rewrite_class(rewriter);
    else if (byte == '(')
        open_group(rewriter);
    else if (byte == ')')
        close_group(rewriter);
    else if (byte == '{' && regex_quantifier_length(rewriter->rest) > 0)
        copy(rewriter, regex_quantifier_length(rewriter->rest));
    else if (rewriter->extended && byte == '#')
        take(rewriter, rewriter->rest.length);
    else if (ascii_is_among(byte, "^$.|?*+") || (rewriter->extended && ascii_is_among(byte, " \t")))
        copy(rewriter, 1);
    else
        rewrite_atom(rewriter);
}

struct regex_findings regex_rewrite(struct span source, struct letter_options options,
                                    struct buffer *target)
{
    struct rewriter rewriter = {.rest = source, .options = options, .target = target};
    buffer_reserve(target, source.length);
    while (has_more(&rewriter))
        rewrite_next(&rewriter);
    buffer_free(&rewriter.outer_modes);
    return (struct regex_findings){.culprit = rewriter.culprit,
                                   .only_ns = rewriter.saw_n && !rewriter.saw_other};
}
