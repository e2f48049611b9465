/* The wording of faults and notes about patterns. */
#include <stdarg.h>

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/oligo_marks.h"
#include "pattern_file/lines.h"
#include "pattern_file/loader.h"

/* Formats a message, with the file and line in front where they are known. */
__attribute__((format(printf, 3, 0))) static void
locate(const struct loader *loader, struct fault *located, const char *format, va_list arguments)
{
    const char *const file = loader->text->file_name;
    message_format(located->message, format, arguments);
    if (file != NULL && loader->line == 0)
        fault_set(located, "%s: %s", file, located->message);
    else if (file != NULL)
        fault_set(located, "%s: line %zu: %s", file, loader->line, located->message);
}

bool loader_fail(const struct loader *loader, const char *format, ...)
{
    struct fault fault = {0};
    va_list arguments;
    va_start(arguments, format);
    locate(loader, &fault, format, arguments);
    va_end(arguments);
    *loader->fault = fault;
    return false;
}

void loader_note(struct loader *loader, enum doubt doubt, const char *format, ...)
{
    const char *const file = loader->text->file_name;
    unsigned *const noted = file != NULL ? &loader->file.doubts : &loader->typed_doubts;
    if (*noted >> doubt & 1)
        return;
    *noted |= 1U << doubt;
    struct fault note;
    va_list arguments;
    va_start(arguments, format);
    locate(loader, &note, format, arguments);
    va_end(arguments);
    notes_add(loader->notes, NOTE_OF_PATTERNS, "%s", note.message);
}

void loader_note_notation(struct loader *loader, struct span text)
{
    static const struct {
        enum oligo_change change;
        enum doubt doubt;
        const char *subject;
        const char *reading;
    } guesses[] = {
        {OLIGO_CUT_SLASH, DOUBT_CUT_SLASH, "the / in",
         "is dropped as an enzyme's cut mark; write a choice of bases as [AT]"},
        {OLIGO_SUGARS, DOUBT_SUGARS, "a small r, m or d in",
         "is dropped as a sugar's mark; write it as a capital if it is an ambiguity code"},
        {OLIGO_LONE_SUGAR, DOUBT_LONE_SUGAR, "the small letter in",
         "is read as an ambiguity code; remove it if it marks a sugar or a methyl group"},
        {OLIGO_DOUBTFUL_LABEL, DOUBT_LABEL, "an end of",
         "is dropped as a modification; put it in brackets if it is one, or write the oligo in "
         "small letters without gaps if it is codes"},
        {OLIGO_DOUBTFUL_BONDS, DOUBT_BONDS, "a small s in",
         "is dropped as a phosphorothioate bond; write it as a capital if it is an ambiguity code"},
        {OLIGO_BRACKETED_RUN, DOUBT_BRACKETED_RUN, "a bracket in",
         "repeats a letter, so it is read as letters in a row; remove the brackets, or list each "
         "letter once for a choice"},
    };
    for (size_t index = 0; index < COUNT_OF(guesses); index++) {
        if (loader->oligo.changes & guesses[index].change)
            loader_note(loader, guesses[index].doubt, "%s '%.*s' %s", guesses[index].subject,
                        SPAN_SHOWN(text), guesses[index].reading);
    }
}

/* Whether the text is codes and at least one run of three dots, with no dots otherwise. Anchors are
 * allowed, as cutadapt's linked adapters have them. */
static bool has_only_ellipses(struct span text)
{
    bool found = false;
    for (size_t at = 0; at < text.length; at++) {
        const size_t dots = ascii_skip(text, at, ".") - at;
        if (dots == strlen("...")) {
            found = true;
            at += dots - 1;
        } else if (alphabet_base_sets[text.bytes[at]] == 0 &&
                   !ascii_is_among(text.bytes[at], "^$ -")) {
            return false;
        }
    }
    return found && ascii_skip(text, 0, "^$ -.") < text.length;
}

void loader_note_ellipsis(struct loader *loader, struct span text)
{
    if (loader->request->alphabet == ALPHABET_DNA && !loader->request->syntax.regex &&
        has_only_ellipses(oligo_peel_ends(text).inside))
        loader_note(loader, DOUBT_DOTS,
                    "the ... in '%.*s' matches exactly three letters; write NNN if that is meant, "
                    "or a range such as N{0,500} for a stretch of any length",
                    SPAN_SHOWN(text));
}

void loader_note_seam(struct loader *loader)
{
    loader_note(loader, DOUBT_JOINED,
                "this is taken for one pattern, though it may be two; remove the gap, or give each "
                "a line and a name");
}

/* The advice that ends the message about a bad character, chosen by what the user probably
 * meant. */
static const char *way_out(const struct loader *loader, uint8_t byte)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    if (loader->style.protein && byte == '<')
        return "; PROSITE's form has hyphens between all its elements, and < and > only at its "
               "ends";
    if (byte == '-' && loader->request->alphabet == ALPHABET_DNA)
        return "; in a regex, leave it out, or write \\- for an alignment's gap; for a protein's "
               "pattern, add --translate or --alphabet protein";
    if (byte == '\\')
        return "; write a regex's ( ) { } and + without grep's backslash";
    if ((byte == '{' || byte == '}') && !syntax->literal && loader->text->file_name == NULL)
        return "; a repeat is written {3} or {2,5}, and any letter but A as [^A]";
    if (loader->text->file_name != NULL && syntax->regex)
        return "; under -P each line or FASTA record of the file is one expression";
    if (loader->text->file_name != NULL)
        return ascii_is_among(byte, "\\^$|{") ? "; for a file of expressions, add -P" : "";
    if (byte == '/')
        return "; write a choice of bases as [AT], or use -f to read patterns from a file";
    if (byte == '>' || byte == '@')
        return "; only sequences are searched: use --by-name to search the headers, or "
               "--input text to search the file's lines";
    if (syntax->reads && ascii_is_among(byte, "\\^$.|?*+()[]{}"))
        return "; under --sam a pattern is a read, and cannot be a regex or a motif (use -f to "
               "read patterns from a file)";
    if (syntax->literal && ascii_is_among(byte, "\\^$.|?*+()[]{}"))
        return "; a pattern is no regex under -F, -k or -e, though it may be a motif, with "
               "brackets, ., {n}, {m,n}, ^ and $ (use -f to read patterns from a file)";
    return "; use -f to read patterns from a file, --by-name to search the headers, or --alphabet "
           "to search other letters";
}

bool loader_fail_letter(const struct loader *loader, struct span text, struct span letter)
{
    const bool protein = loader->request->alphabet == ALPHABET_PROTEIN;
    struct buffer braced = {0};
    struct buffer hint = {0};
    if (loader->style.motifs && oligo_spell_with_braces(text, loader->style, &braced))
        buffer_append_format(&hint, "; a repeat is written '%.*s'",
                             SPAN_SHOWN(buffer_span(&braced)));
    buffer_append_byte(&hint, '\0');
    loader_fail(loader, "'%.*s' in pattern '%.*s' is no %s code%s%s", SPAN_SHOWN(letter),
                SPAN_SHOWN(text), protein ? "amino acid" : "nucleotide", (const char *)hint.bytes,
                way_out(loader, letter.bytes[0]));
    buffer_free(&braced);
    buffer_free(&hint);
    return false;
}

bool loader_fail_oligo(struct loader *loader, struct span text)
{
    const struct span culprit = loader->oligo.culprit;
    loader->line += lines_count_ends(span_slice(text, 0, (size_t)(culprit.bytes - text.bytes)));
    if (loader->oligo.flaw == OLIGO_SAME_ENDS)
        return loader_fail(loader, "pattern '%.*s' has the same mark at both ends; write 5'-...-3'",
                           SPAN_SHOWN(text));
    if (loader->oligo.flaw == OLIGO_UNKNOWN_MODIFICATION)
        return loader_fail(loader,
                           "modification %.*s in pattern '%.*s' is not known; write the base that "
                           "it carries in its place, or remove it if it carries none",
                           SPAN_SHOWN(culprit), SPAN_SHOWN(text));
    if (loader->oligo.flaw == OLIGO_REPEAT_IN_BRACKET)
        return loader_fail(loader,
                           "%.*s in pattern '%.*s' repeats a letter, so it is no set; remove the "
                           "brackets for letters in a row, or list each letter once",
                           SPAN_SHOWN(culprit), SPAN_SHOWN(text));
    return loader_fail_letter(loader, ascii_trim(text), culprit);
}

void loader_skip_line(struct loader *loader)
{
    if (loader->file.skipped_lines++ == 0)
        loader->file.first_skipped_line = loader->line;
}

void loader_note_skipped_lines(struct loader *loader)
{
    const size_t count = loader->file.skipped_lines;
    const size_t first = loader->file.first_skipped_line;
    if (count == 1)
        loader_note(loader, DOUBT_SKIPPED_LINES,
                    "skipped line %zu, which lacks a sequence; --list-patterns shows what was read",
                    first);
    if (count > 1)
        loader_note(loader, DOUBT_SKIPPED_LINES,
                    "skipped line %zu and %zu more, which lack a sequence; --list-patterns shows "
                    "what was read",
                    first, count - 1);
}
