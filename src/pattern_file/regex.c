/* Adds a regular expression to the set, and says what is wrong with it. */
#include "pattern/regex_rewrite.h"
#include "pattern_file/loader.h"

bool loader_add_regex(struct loader *loader, struct span source)
{
    if (loader->request->alphabet != ALPHABET_DNA)
        return loader_add(loader, source, source, true);
    if (!loader_check_length(loader, source.length))
        return false;
    const struct letter_options options = {
        .alphabet = ALPHABET_DNA,
        .no_iupac = loader->request->syntax.no_iupac,
        .text_iupac = loader->request->syntax.text_iupac,
    };
    loader->scratch.length = 0;
    const struct regex_findings findings = regex_rewrite(source, options, &loader->scratch);
    if (findings.culprit.length > 0)
        return loader_fail_letter(loader, source, findings.culprit);
    if (findings.only_ns)
        loader_note_only_ns(loader, source);
    return loader_add(loader, source, buffer_span(&loader->scratch), true);
}
