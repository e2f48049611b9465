/* Checks one pattern of any kind, and adds it to the set within the limits. */
#include "pattern_file/loader.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "base/unicode.h"
#include "pattern/regex_rewrite.h"
#include "pattern/regex_syntax.h"
#include "pattern/regex_tree.h"

/* Fails if a pattern of this length is empty or over a limit. */
static bool check_length(const struct loader *loader, size_t length)
{
    if (length == 0)
        return loader_fail(loader, "the pattern is empty, and would match everywhere");
    if (length > PATTERN_MAX_LETTERS)
        return loader_fail(loader, "a pattern of %zu letters is over the limit of 1,000,000",
                           length);
    if (length > PATTERN_SET_MAX_LETTERS - loader->letter_total)
        return loader_fail(loader, "the patterns are over the limit of 2,000,000,000 letters");
    return true;
}

bool loader_check_text(const struct loader *loader, struct span text)
{
    return text.length <= LONGEST_PATTERN_TEXT || loader_fail(loader, TOO_LONG_A_PATTERN);
}

static bool check_name(const struct loader *loader, struct span name)
{
    return name.length <= LONGEST_PATTERN_NAME || loader_fail(loader, TOO_LONG_A_NAME);
}

static bool add_pattern(struct loader *loader, struct span name, struct span letters,
                        enum pattern_kind kind)
{
    const size_t length = kind == PATTERN_REGEX ? name.length : letters.length;
    if (!check_length(loader, length) || !check_name(loader, name))
        return false;
    loader->letter_total += length;
    pattern_set_add(loader->set, name, letters, kind);
    return true;
}

static void note_only_ns(struct loader *loader, struct span name)
{
    if (loader->warned_of_ns || loader->request->syntax.no_iupac ||
        loader->request->alphabet != ALPHABET_DNA)
        return;
    loader->warned_of_ns = true;
    notes_add(
        loader->notes, NOTE_ONLY_NS,
        "in pattern '%.*s', N matches every base; to find the letter N itself, add --no-iupac",
        SPAN_SHOWN(name));
}

/* Puts a name from a file on one line, and into UTF-8 if its code page can be guessed. */
static struct span tidy_name(struct loader *loader, struct span name)
{
    size_t plain = 0;
    while (plain + sizeof(uint64_t) <= name.length &&
           word_between(word_load(name.bytes + plain), ' ', 0x7f) == WORD_OF(0x80))
        plain += sizeof(uint64_t);
    while (plain < name.length && name.bytes[plain] >= ' ' && name.bytes[plain] < 0x80)
        plain++;
    if (plain == name.length)
        return name;
    struct buffer *const tidy = &loader->scratch;
    const bool foreign = !utf8_is_valid(name);
    tidy->length = 0;
    if (foreign && utf8_append_windows_1252(tidy, name)) {
        loader_note(loader, DOUBT_CODE_PAGE,
                    "names that are not UTF-8 are read as Windows-1252; if they come out wrong, "
                    "save the file as UTF-8");
    } else {
        if (foreign)
            loader_note(
                loader, DOUBT_CODE_PAGE,
                "names in an unknown code page are kept byte for byte; save the file as UTF-8");
        tidy->length = 0;
        buffer_append_span(tidy, name);
    }
    for (size_t at = 0; at < tidy->length; at++) {
        if (ascii_is_space(tidy->bytes[at]))
            tidy->bytes[at] = ' ';
    }
    return buffer_span(tidy);
}

static bool check_limits(const struct loader *loader, struct span text)
{
    const struct motif *const motif = &loader->motif;
    if (motif->longest > PATTERN_MAX_LETTERS)
        return loader_fail(loader, "motif '%.*s' is over the limit of 1,000,000 letters",
                           SPAN_SHOWN(text));
    if (motif->spellings > MOTIF_MOST_SPELLINGS)
        return loader_fail(
            loader,
            "motif '%.*s' has over 100,000 spellings, one for each choice of its repeats' lengths; "
            "narrow them, or search it as a regex with -P and no errors",
            SPAN_SHOWN(text));
    return motif->shortest > 0 ||
           loader_fail(loader, "motif '%.*s' can be empty, and would match everywhere",
                       SPAN_SHOWN(text));
}

/* Adds `loader->motif`, which was parsed from `text`. One with a single spelling and no class is
 * stored as a plain pattern, so that every engine can search for it. If the name is empty, the
 * motif as written out is the name. */
static bool add_motif(struct loader *loader, struct span name, struct span text)
{
    const struct motif *const motif = &loader->motif;
    const bool plain = motif_is_plain(motif);
    struct buffer written = {0};
    if (!check_limits(loader, text))
        return false;
    if (loader->style.in_file)
        loader_note_ellipsis(loader, text);
    if (loader->style.in_file && !loader->style.protein && text.bytes[text.length - 1] == '.')
        loader_note(loader, DOUBT_DOTS,
                    "the . that ends '%.*s' is read as any base; write N if that is meant, "
                    "and else remove it",
                    SPAN_SHOWN(text));
    if (motif->count == 1 && motif->elements[0].letters == 1U << ('N' - 'A'))
        note_only_ns(loader, text);
    buffer_append(&written, "^", motif->opens);
    if (plain)
        motif_append_spelling(motif, SIZE_MAX, &written);
    else
        motif_append(motif, oligo_motif_style(loader->style), &written);
    buffer_append(&written, "$", motif->closes);
    const struct span letters =
        span_slice(buffer_span(&written), motif->opens, written.length - motif->closes);
    const bool added =
        check_length(loader, (size_t)motif->longest) &&
        add_pattern(loader, name.length > 0 ? name : buffer_span(&written), letters, PATTERN_PLAIN);
    if (added) {
        struct pattern *const pattern = &loader->set->items[loader->set->count - 1];
        pattern->kind = plain ? PATTERN_PLAIN : PATTERN_MOTIF;
        pattern->opens = motif->opens;
        pattern->closes = motif->closes;
        loader->letter_total += size_sub_or_zero((size_t)motif->longest, letters.length);
    }
    buffer_free(&written);
    return added;
}

/* Whether the text is single letters joined by hyphens, like R-G-D. That looks like PROSITE's form
 * but has none of its signs, so the hyphens are searched for. */
static bool has_hyphens_throughout(struct span text)
{
    text = ascii_rest(text, ascii_at(text, 0) == '^');
    text.length -= text.length > 0 && ascii_is_among(text.bytes[text.length - 1], ".$");
    bool throughout = text.length >= 3 && text.length % 2 == 1;
    for (size_t at = 0; throughout && at < text.length; at++)
        throughout = at % 2 == 1 ? text.bytes[at] == '-'
                                 : ascii_is_letter(text.bytes[at]) && text.bytes[at] != 'x';
    return throughout;
}

/* A few of PROSITE's patterns end like M-[G>], which means M-G, or M at the protein's end. */
static bool has_anchor_in_bracket(struct span text)
{
    return memchr(text.bytes, '-', text.length) != NULL &&
           (memmem(text.bytes, text.length, ">]", 2) != NULL ||
            memmem(text.bytes, text.length, "[<", 2) != NULL);
}

/* For a protein pattern, adds notes on hyphens and capital Xs, which may not mean what the user
 * expects. */
static void note_residues(struct loader *loader, struct span text)
{
    if (text.length > 0 && has_anchor_in_bracket(text))
        loader_note(loader, DOUBT_HYPHENS,
                    "'%.*s' is read as a regex, since a motif cannot have < or > in a bracket; "
                    "give each choice with its own -p, as M-[G] and M> for M-[G>]",
                    SPAN_SHOWN(text));
    if (has_hyphens_throughout(ascii_trim(text)))
        loader_note(loader, DOUBT_HYPHENS,
                    "the hyphens in '%.*s' match an alignment's gaps; for the plain peptide, "
                    "write only its letters",
                    SPAN_SHOWN(text));
    for (struct span rest = text; rest.length > 0;
         rest = ascii_rest(rest, regex_token_length(rest))) {
        if (rest.bytes[0] == 'X')
            loader_note(
                loader, DOUBT_CAPITAL_X,
                "the X in '%.*s' matches only the letter X; write a small x for any residue",
                SPAN_SHOWN(text));
    }
}

bool loader_add_oligo(struct loader *loader, struct span name, struct span text)
{
    if (!oligo_clean(&loader->oligo, text, loader->style))
        return loader_fail_oligo(loader, text);
    const struct span letters = buffer_span(&loader->oligo.letters);
    if (loader->style.in_file) {
        loader->file.changes |= loader->oligo.changes;
        name = name.length > 0 ? tidy_name(loader, name) : name;
    }
    if (loader->style.protein)
        note_residues(loader, text);
    if (loader->oligo.changes & OLIGO_GUESSES)
        loader_note_notation(loader, text);
    if (loader->oligo.changes & OLIGO_MOTIF)
        return oligo_read_motif(&loader->motif, text, loader->style) &&
               add_motif(loader, name, ascii_trim(text));
    if (ascii_at(letters, 0) == 'N' && ascii_skip(letters, 0, "N") == letters.length)
        note_only_ns(loader, name.length > 0 ? name : letters);
    if (!(loader->oligo.changes & OLIGO_LEADING_CARET))
        return add_pattern(loader, name.length > 0 ? name : letters, letters, PATTERN_PLAIN);
    if (!loader->style.motifs)
        return loader_fail(loader, "a read cannot have an anchor; remove the ^");
    if (!check_length(loader, letters.length))
        return false;
    motif_parse(&loader->motif, letters, MOTIF_LIKE_REGEX, oligo_motif_style(loader->style));
    loader->motif.opens = true;
    return add_motif(loader, name, letters);
}

void loader_drop_carets(struct loader *loader, size_t first)
{
    struct pattern_set *const set = loader->set;
    for (size_t index = first; index < set->count; index++) {
        struct pattern *const pattern = &set->items[index];
        if (!pattern->opens || pattern->kind != PATTERN_PLAIN || pattern->closes)
            continue;
        const struct span name = pattern_name(set, index);
        pattern->opens = false;
        if (name.bytes[0] == '^' && span_equals(ascii_rest(name, 1), pattern_letters(set, index))) {
            pattern->name++;
            pattern->name_length--;
        }
    }
}

/* In grep \| means "or", but in PCRE2 it is a literal bar, so it gets a note. There is none for
 * text under -P, where a literal bar may well be meant. */
static void note_escaped_bar(struct loader *loader, struct span source)
{
    const bool text = loader->request->alphabet == ALPHABET_TEXT;
    for (struct span rest = source; rest.length > 0 && !(text && loader->request->syntax.regex);
         rest = ascii_rest(rest, regex_token_length(rest))) {
        if (span_starts_with(rest, "\\|"))
            loader_note(loader, DOUBT_ESCAPED_BAR,
                        "in regex '%.*s', \\| is a bar and not grep's \"or\"; write | for that%s",
                        SPAN_SHOWN(source), text ? ", or add -P if a bar is meant" : "");
    }
}

static bool check_shape(struct loader *loader, struct span source, struct span rewritten)
{
    struct regex_tree tree;
    if (!regex_tree_parse(&tree, rewritten, true))
        return true;
    const struct regex_node root = tree.nodes[tree.root];
    regex_tree_free(&tree);
    if (root.impossible)
        return loader_fail(loader,
                           "no sequence can match regex '%.*s', which needs a letter before its ^ "
                           "or after its $; if that is a cut mark, remove it",
                           SPAN_SHOWN(source));
    if (root.longest == 0)
        loader_note(loader, DOUBT_EMPTY_MATCHES,
                    "regex '%.*s' has only empty matches, which are no hits; take its letters out "
                    "of the look-around",
                    SPAN_SHOWN(source));
    return true;
}

/* Without -P, the small x of Cx{2,4}C is any residue, as it is in a motif. */
static struct span rewrite_residues(struct loader *loader, struct span source)
{
    struct buffer *const out = &loader->scratch;
    const bool as_typed = loader->request->syntax.regex;
    bool has_other = false;
    for (size_t at = 0; at < source.length; at++)
        has_other |= ascii_is_letter(source.bytes[at]) && source.bytes[at] != 'x';
    if (!as_typed)
        note_residues(loader, source);
    out->length = 0;
    for (struct span rest = source; rest.length > 0;) {
        const struct span token = span_slice(rest, 0, regex_token_length(rest));
        const bool any = has_other && token.bytes[0] == 'x';
        if (any && as_typed)
            loader_note(
                loader, DOUBT_SMALL_X,
                "under -P the x in '%.*s' matches only the letter X; write . for any residue, "
                "or X if that is meant",
                SPAN_SHOWN(source));

        buffer_append_span(out, any && !as_typed ? span_of_string("[A-Z]") : token);
        rest = ascii_rest(rest, token.length);
    }
    return buffer_span(out);
}

bool loader_add_regex(struct loader *loader, struct span source)
{
    const struct pattern_request *const request = loader->request;
    if (!check_length(loader, source.length))
        return false;
    note_escaped_bar(loader, source);
    if (request->alphabet == ALPHABET_TEXT)
        return add_pattern(loader, source, source, PATTERN_REGEX);
    const struct letter_options options = {
        .alphabet = request->alphabet,
        .no_iupac = request->syntax.no_iupac,
        .text_iupac = request->syntax.text_iupac,
    };
    loader->scratch.length = 0;
    const struct regex_findings findings = regex_rewrite(source, options, &loader->scratch);
    if (findings.culprit.length > 0)
        return loader_fail_letter(loader, source, findings.culprit);
    if (findings.only_ns)
        note_only_ns(loader, source);
    const struct span rewritten = buffer_span(&loader->scratch);
    return check_shape(loader, source, rewritten) &&
           add_pattern(loader, source,
                       request->alphabet == ALPHABET_DNA ? rewritten
                                                         : rewrite_residues(loader, source),
                       PATTERN_REGEX);
}

bool loader_add_named_regex(struct loader *loader, struct span name, struct span source)
{
    if (!loader_add_regex(loader, source) || !check_name(loader, name))
        return false;
    if (name.length > 0)
        pattern_set_rename(loader->set, tidy_name(loader, name));
    return true;
}

/* Real headers often hold | and ., as in gi|9626243|ref|NC_001416.1|, so those two alone are no
 * sign of a regex. */
static bool looks_like_regex(struct span text)
{
    const struct span database =
        span_slice(text, 0, ascii_skip(text, 0, "abcdefghijklmnopqrstuvwxyzENA"));
    const bool has_fields = ascii_is_listed(database, "gi sp tr gb ref emb dbj pdb lcl gnl ENA");
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        const bool choice = byte == '|' && !has_fields && at > 0 && at + 1 < text.length;
        const bool bracket =
            byte == '[' && (ascii_at(text, at + 2) == '-' || ascii_at(text, at + 3) == ']');
        if (choice || bracket || ascii_is_among(byte, "\\^$*?{") ||
            span_starts_with(ascii_rest(text, at), ".+"))
            return true;
    }
    return false;
}

bool loader_add_text(struct loader *loader, struct span name, struct span text)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    if (syntax->regex)
        return loader_add_regex(loader, text);
    if (!syntax->by_name)
        return add_pattern(loader, text, text, PATTERN_PLAIN);
    if (!syntax->fixed && looks_like_regex(text))
        loader_note(loader, DOUBT_REGEX_IN_NAME,
                    "'%.*s' is searched for as it is; add -P if it is a regex, or -F if not",
                    SPAN_SHOWN(text));
    return add_pattern(loader, name.length > 0 ? name : text,
                       ascii_rest(text, text.length > 1 && text.bytes[0] == '>'), PATTERN_PLAIN);
}
