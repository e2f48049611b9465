/* Checks a regular expression for likely mistakes, rewrites it for the alphabet, and adds it to the
 * set. */
#include "pattern_file/loader.h"

#include "base/ascii.h"
#include "pattern/regex_rewrite.h"
#include "pattern/regex_syntax.h"
#include "pattern/regex_tree.h"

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
        loader_note_residues(loader, source);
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
    if (!loader_check_length(loader, source.length))
        return false;
    note_escaped_bar(loader, source);
    if (request->alphabet == ALPHABET_TEXT)
        return loader_add(loader, source, source, PATTERN_REGEX);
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
        loader_note_only_ns(loader, source);
    const struct span rewritten = buffer_span(&loader->scratch);
    return check_shape(loader, source, rewritten) &&
           loader_add(loader, source,
                      request->alphabet == ALPHABET_DNA ? rewritten
                                                        : rewrite_residues(loader, source),
                      PATTERN_REGEX);
}
