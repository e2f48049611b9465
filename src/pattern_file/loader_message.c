/* The wording of faults and notes about patterns. */
#include <stdarg.h>

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern_file/lines.h"
#include "pattern_file/loader.h"

bool loader_fail(const struct loader *loader, const char *format, ...)
{
    char cause[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    message_format(cause, format, arguments);
    va_end(arguments);
    const char *const file = loader->text->file_name;
    if (file == NULL)
        return fault_set(loader->fault, "%s", cause);
    if (loader->line == 0)
        return fault_set(loader->fault, "%s: %s", file, cause);
    return fault_set(loader->fault, "%s: line %zu: %s", file, loader->line, cause);
}

void loader_note(const struct loader *loader, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    message_format(text, format, arguments);
    va_end(arguments);
    const char *const file = loader->text->file_name;
    notes_add(loader->notes, NOTE_OF_PATTERNS, "%s%s%s", file != NULL ? file : "",
              file != NULL ? ": " : "", text);
}

static const char *way_out(const struct loader *loader, uint8_t byte)
{
    const struct pattern_syntax *const syntax = &loader->request->syntax;
    if (byte == '[' && syntax->no_iupac)
        return "; under --no-iupac a bracket is a regex, which needs -P and no -k or -e";
    if (byte == '-' && loader->request->alphabet == ALPHABET_DNA)
        return "; in a regex, leave it out, or write \\- for an alignment's gap";
    if (loader->text->file_name != NULL && syntax->regex)
        return "; under -P each line of the file is one expression";
    if (loader->text->file_name != NULL)
        return ascii_is_among(byte, "\\^$|{") ? "; for a file of expressions, add -P" : "";
    if (byte == '/')
        return "; write a choice of bases as [AT], or use -f to read patterns from a file";
    if (byte == '>' || byte == '@')
        return "; only sequences are searched: use --by-name to search the headers, or "
               "--input text to search the file's lines";
    if (syntax->literal && ascii_is_among(byte, "\\^$.|?*+()[]{}"))
        return "; a pattern is no regex under -F, -k or -e (use -f to read patterns from a file)";
    return "; use -f to read patterns from a file, --by-name to search the headers, or --alphabet "
           "to search other letters";
}

bool loader_fail_letter(const struct loader *loader, struct span text, struct span letter)
{
    const bool protein = loader->request->alphabet == ALPHABET_PROTEIN;
    return loader_fail(loader, "'%.*s' in pattern '%.*s' is no %s code%s", SPAN_SHOWN(letter),
                       SPAN_SHOWN(text), protein ? "amino acid" : "nucleotide",
                       way_out(loader, letter.bytes[0]));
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
    return loader_fail_letter(loader, ascii_trim(text), culprit);
}

void loader_skip_line(struct loader *loader)
{
    if (loader->skipped_lines++ == 0)
        loader->first_skipped_line = loader->line;
}

static void list_changes(unsigned changes, struct buffer *remarks)
{
    static const struct {
        unsigned change;
        const char *remark;
    } wordings[] = {
        {OLIGO_SPACES, "dropped spaces within sequences"},
        {OLIGO_MODIFICATIONS, "dropped modifications"},
        {OLIGO_MARKS, "dropped * and + marks"},
        {OLIGO_INOSINE, "read I as N"},
        {OLIGO_REVERSED, "reversed what was written 3' to 5'"},
    };
    for (size_t index = 0; index < COUNT_OF(wordings); index++) {
        if (changes & wordings[index].change)
            buffer_append_format(remarks, "; %s", wordings[index].remark);
    }
}

static void list_places(const struct loader *loader, struct buffer *remarks)
{
    const struct {
        const char *before;
        size_t place;
        const char *after;
    } wordings[] = {
        {"skipped sequences in # comments, from line", loader->commented_line, " on"},
        {"left out the sequences of column", loader->skipped_column, " (--pattern-column)"},
        {"took line", loader->seam_line, " for one pattern, though it may be two"},
        {"took line", loader->wordlike_line, " for a pattern, though it may be a word"},
    };
    for (size_t index = 0; index < COUNT_OF(wordings); index++) {
        if (wordings[index].place > 0)
            buffer_append_format(remarks, "; %s %zu%s", wordings[index].before,
                                 wordings[index].place, wordings[index].after);
    }
}

void loader_note_file(struct loader *loader)
{
    struct buffer remarks = {0};
    if (loader->skipped_lines == 1)
        buffer_append_format(&remarks, "; skipped line %zu, which lacks a sequence",
                             loader->first_skipped_line);
    if (loader->skipped_lines > 1)
        buffer_append_format(&remarks, "; skipped line %zu and %zu more, which lack a sequence",
                             loader->first_skipped_line, loader->skipped_lines - 1);
    list_places(loader, &remarks);
    list_changes(loader->changes, &remarks);
    if (loader->recoded_names)
        buffer_append_string(&remarks, "; read names that are not UTF-8 as Windows-1252");
    if (loader->unread_names)
        buffer_append_string(&remarks, "; kept names in an unknown code page byte for byte");
    if (remarks.length > 0)
        loader_note(loader, "%.*s", (int)remarks.length - 2, (const char *)remarks.bytes + 2);
    buffer_free(&remarks);
    loader->changes = 0;
    loader->skipped_lines = 0;
    loader->commented_line = 0;
    loader->seam_line = 0;
    loader->wordlike_line = 0;
    loader->skipped_column = 0;
    loader->recoded_names = false;
    loader->unread_names = false;
}
