/* Checks a motif and adds it to the set. A motif with a single spelling and no class is stored as a
 * plain pattern, so that every engine can search for it. */
#include "pattern_file/loader.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/regex_syntax.h"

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

bool loader_add_motif(struct loader *loader, struct span name, struct span text)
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
        loader_note_only_ns(loader, text);
    buffer_append(&written, "^", motif->opens);
    if (plain)
        motif_append_spelling(motif, SIZE_MAX, &written);
    else
        motif_append(motif, oligo_motif_style(loader->style), &written);
    buffer_append(&written, "$", motif->closes);
    const struct span letters =
        span_slice(buffer_span(&written), motif->opens, written.length - motif->closes);
    const bool added =
        loader_check_length(loader, (size_t)motif->longest) &&
        loader_add(loader, name.length > 0 ? name : buffer_span(&written), letters, PATTERN_PLAIN);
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

void loader_note_residues(struct loader *loader, struct span text)
{
    if (!loader->style.protein)
        return;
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
