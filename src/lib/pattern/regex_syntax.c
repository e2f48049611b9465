#include "pattern/regex_syntax.h"

#include "base/ascii.h"
#include "base/sizes.h"

#define DIGITS "0123456789"
#define OPTION_LETTERS "imnsxJUarDSWPT^-"

/* The offset just past the first `closer` from `at` on, or the text's length if there is none. */
static size_t through(struct span text, size_t at, uint8_t closer)
{
    while (at < text.length && text.bytes[at] != closer)
        at++;
    return size_min(at + 1, text.length);
}

static uint8_t closer_of(uint8_t opener)
{
    return opener == '{' ? '}' : opener == '<' ? '>' : opener;
}

/* Reads at most `most` digits from `at` on, and returns where they end. */
static size_t read_number(struct span text, size_t at, size_t most, int base, int *byte)
{
    int value = 0;
    for (; most > 0; most--, at++) {
        const uint8_t digit = ascii_lower(ascii_at(text, at));
        if (!ascii_is_among(digit, base == 8 ? "01234567" : DIGITS "abcdef") || value > UINT8_MAX)
            break;
        value = value * base + (ascii_is_digit(digit) ? digit - '0' : digit - 'a' + 10);
    }
    *byte = value <= UINT8_MAX ? value : REGEX_NO_BYTE;
    return at;
}

static size_t numeric_escape_length(struct span text, int base, int *byte)
{
    if (ascii_at(text, 2) != '{')
        return base == 8 ? 2 : read_number(text, 2, 2, base, byte);
    const size_t end = read_number(text, 3, SIZE_MAX, base, byte);
    if (end == 3 || ascii_at(text, end) != '}')
        *byte = REGEX_NO_BYTE;
    return through(text, 3, '}');
}

size_t regex_escape_length(struct span text, int *byte)
{
    const uint8_t kind = ascii_at(text, 1);
    const uint8_t next = ascii_at(text, 2);
    *byte = REGEX_NO_BYTE;
    if (kind == 'x' || kind == 'o')
        return numeric_escape_length(text, kind == 'x' ? 16 : 8, byte);
    if (ascii_is_digit(kind))
        return ascii_skip(text, 1, DIGITS);
    if (ascii_is_among(kind, "gk") && ascii_is_among(next, "{<'"))
        return through(text, 3, closer_of(next));
    if (kind == 'g')
        return ascii_skip(text, ascii_skip(text, 2, "+-"), DIGITS);
    if (ascii_is_among(kind, "pP") && next == '{')
        return through(text, 3, '}');
    if (text.length > 1 && !ascii_is_letter(kind))
        *byte = kind;
    return size_min(ascii_is_among(kind, "pPc") ? 3 : 2, text.length);
}

size_t regex_quantifier_length(struct span text)
{
    size_t end = ascii_skip(text, 1, DIGITS);
    const bool comma = ascii_at(text, end) == ',';
    if (comma)
        end = ascii_skip(text, end + 1, DIGITS);
    return ascii_at(text, end) == '}' && end > (comma ? 2U : 1U) ? end + 1 : 0;
}

size_t regex_posix_length(struct span text)
{
    if (!span_starts_with(text, "[:"))
        return 0;
    const size_t end = ascii_skip(text, 2, "^<>abcdefghijklmnopqrstuvwxyz");
    return span_starts_with(ascii_rest(text, end), ":]") ? end + 2 : 0;
}

/* (*SKIP) and (*MARK:name) are taken whole. A name in small letters, as in (*pla:...), opens a
 * group with a body. */
static size_t verb_length(struct span text)
{
    return through(text, 2, ascii_is_lower(ascii_at(text, 2)) ? ':' : ')');
}

static size_t callout_length(struct span text)
{
    const uint8_t opener = ascii_at(text, 3);
    if (!ascii_is_among(opener, "`'\"^%#${"))
        return through(text, 3, ')');
    size_t end = through(text, 4, closer_of(opener));
    while (ascii_at(text, end) == closer_of(opener))
        end = through(text, end + 1, closer_of(opener));
    return through(text, end, ')');
}

size_t regex_opening_length(struct span text)
{
    if (ascii_at(text, 1) != '?')
        return ascii_at(text, 1) == '*' ? verb_length(text) : 1;
    const uint8_t kind = ascii_at(text, 2);
    const uint8_t next = ascii_at(text, 3);
    if (ascii_is_among(kind, ":|>=!*"))
        return 3;
    if (kind == '<' && ascii_is_among(next, "=!*"))
        return 4;
    if (kind == '<' || kind == '\'' || (kind == 'P' && next == '<'))
        return through(text, 3, kind == '\'' ? '\'' : '>');
    if (kind == '(' && ascii_is_among(next, "?*"))
        return 2;
    if (kind == 'C')
        return callout_length(text);
    const size_t options_end = ascii_skip(text, 2, OPTION_LETTERS);
    return ascii_at(text, options_end) == ':' ? options_end + 1 : through(text, 2, ')');
}

/* An escape, or all of \Q...\E. */
static size_t escape_or_quotation_length(struct span text)
{
    int byte = 0;
    if (!span_starts_with(text, "\\Q"))
        return regex_escape_length(text, &byte);
    const uint8_t *const end = memmem(text.bytes + 2, text.length - 2, "\\E", 2);
    return end != NULL ? (size_t)(end - text.bytes) + 2 : text.length;
}

/* Passes over \E and \Q\E, which do not count as the first member of a class. */
static size_t skip_empty_quotations(struct span text, size_t at)
{
    while (span_starts_with(ascii_rest(text, at), "\\E") ||
           span_starts_with(ascii_rest(text, at), "\\Q\\E"))
        at += 2;
    return at;
}

static size_t class_length(struct span text)
{
    size_t first = skip_empty_quotations(text, 1);
    if (ascii_at(text, first) == '^')
        first = skip_empty_quotations(text, first + 1);
    size_t at = first;
    while (at < text.length && (text.bytes[at] != ']' || at == first)) {
        const struct span rest = ascii_rest(text, at);
        at += rest.bytes[0] == '\\' ? escape_or_quotation_length(rest)
                                    : size_max(1, regex_posix_length(rest));
    }
    return size_min(at + 1, text.length);
}

size_t regex_token_length(struct span text)
{
    switch (text.bytes[0]) {
    case '\\':
        return escape_or_quotation_length(text);
    case '[':
        return class_length(text);
    case '(':
        return regex_opening_length(text);
    case '{':
        return size_max(1, regex_quantifier_length(text));
    default:
        return 1;
    }
}

bool regex_opens_group(struct span opening)
{
    return opening.bytes[opening.length - 1] != ')' || span_starts_with(opening, "(?(");
}

bool regex_sets_options(struct span opening)
{
    const size_t end = ascii_skip(opening, 2, OPTION_LETTERS);
    return ascii_at(opening, 1) == '?' && ascii_is_among(ascii_at(opening, end), ":)");
}

struct regex_modes regex_modes_after(struct span opening, struct regex_modes before)
{
    if (!regex_sets_options(opening))
        return before;
    struct regex_modes modes = opening.bytes[2] == '^' ? (struct regex_modes){0} : before;
    bool setting = true;
    for (size_t at = 2; at < opening.length; at++) {
        if (opening.bytes[at] == '-')
            setting = false;
        else if (opening.bytes[at] == 'i')
            modes.caseless = setting;
        else if (opening.bytes[at] == 'x')
            modes.extended = setting;
    }
    return modes;
}

size_t regex_comment_length(struct span text)
{
    return through(text, 1, '\n');
}
