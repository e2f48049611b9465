/* Adds one pattern to the set, within the limits. */
#include "pattern_file/loader.h"

#include "base/ascii.h"
#include "base/unicode.h"
#include "pattern_file/read.h"

bool loader_check_length(const struct loader *loader, size_t length)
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

bool loader_add(struct loader *loader, struct span name, struct span letters,
                enum pattern_kind kind)
{
    const size_t length = kind == PATTERN_REGEX ? name.length : letters.length;
    if (!loader_check_length(loader, length) || !check_name(loader, name))
        return false;
    loader->letter_total += length;
    pattern_set_add(loader->set, name, letters, kind);
    return true;
}

void loader_note_only_ns(struct loader *loader, struct span name)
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

bool loader_add_named_regex(struct loader *loader, struct span name, struct span source)
{
    if (!loader_add_regex(loader, source))
        return false;
    if (name.length == 0)
        return true;
    if (!check_name(loader, name))
        return false;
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

bool loader_add_text(struct loader *loader, struct span text)
{
    return loader_add_named_text(loader, text, text);
}

bool loader_add_named_text(struct loader *loader, struct span name, struct span text)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    if (syntax->regex)
        return loader_add_regex(loader, text);
    if (!syntax->by_name)
        return loader_add(loader, text, text, PATTERN_PLAIN);
    if (!syntax->fixed && looks_like_regex(text))
        loader_note(loader, DOUBT_REGEX_IN_NAME,
                    "'%.*s' is searched for as it is; add -P if it is a regex, or -F if not",
                    SPAN_SHOWN(text));
    return loader_add(loader, name.length > 0 ? name : text,
                      ascii_rest(text, text.length > 1 && text.bytes[0] == '>'), PATTERN_PLAIN);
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
    loader_note_residues(loader, text);
    if (loader->oligo.changes & OLIGO_GUESSES)
        loader_note_notation(loader, text);
    if (loader->oligo.changes & OLIGO_MOTIF)
        return oligo_read_motif(&loader->motif, text, loader->style) &&
               loader_add_motif(loader, name, ascii_trim(text));
    if (ascii_at(letters, 0) == 'N' && ascii_skip(letters, 0, "N") == letters.length)
        loader_note_only_ns(loader, name.length > 0 ? name : letters);
    if (!(loader->oligo.changes & OLIGO_LEADING_CARET))
        return loader_add(loader, name.length > 0 ? name : letters, letters, PATTERN_PLAIN);
    if (!loader->style.motifs)
        return loader_fail(loader, "a read cannot have an anchor; remove the ^");
    if (!loader_check_length(loader, letters.length))
        return false;
    motif_parse(&loader->motif, letters, MOTIF_LIKE_REGEX, oligo_motif_style(loader->style));
    loader->motif.opens = true;
    return loader_add_motif(loader, name, letters);
}
