/* What dialect_write respells, and why:
 *
 *     a{,2}         a{0,2}        five literals before 10.43
 *     a{1, 2}       a\{1, 2}      a quantifier since 10.43
 *     \xg           \x00g         an error since 10.45
 *     (?i)\p{Lu}    (?i)\p{L&}    only capitals before 10.45 */
#include "engine/regex/dialect.h"

#include "base/ascii.h"
#include "base/sizes.h"
#include "pattern/regex_syntax.h"

enum {
    LONGEST_NAME = 32, /* of a group */

    DEEPEST = 250, /* PCRE2's own limit on nested groups */
};

#define BLANKS " \t"
#define DIGITS "0123456789"

/* Reads a regex a token at a time, and a class a member at a time. */
struct reader {
    struct span rest;
    struct regex_modes modes;
    struct buffer outer_modes; /* a stack: the modes outside each open group */
    size_t class_left;         /* bytes of the current class that are still to be read */
    bool in_class;             /* the last token was part of a class */
};

static void follow_groups(struct reader *reader, struct span token)
{
    struct buffer *const stack = &reader->outer_modes;
    if (token.bytes[0] == '(') {
        if (regex_opens_group(token))
            buffer_append(stack, &reader->modes, sizeof reader->modes);
        reader->modes = regex_modes_after(token, reader->modes);
    } else if (token.bytes[0] == ')' && stack->length > 0) {
        stack->length -= sizeof reader->modes;
        memcpy(&reader->modes, stack->bytes + stack->length, sizeof reader->modes);
    }
}

static struct span read_token(struct reader *reader)
{
    const struct span rest = reader->rest;
    if (reader->class_left == 0 && rest.bytes[0] == '[')
        reader->class_left = regex_token_length(rest);
    reader->in_class = reader->class_left > 0;
    size_t length = 1;
    if (!reader->in_class && reader->modes.extended && rest.bytes[0] == '#')
        length = regex_comment_length(rest);
    else if (!reader->in_class || rest.bytes[0] == '\\')
        length = regex_token_length(rest);
    const struct span token = span_slice(rest, 0, length);
    reader->rest = ascii_rest(rest, length);
    if (reader->in_class)
        reader->class_left -= length;
    else
        follow_groups(reader, token);
    return token;
}

/* Whether the text after a brace could be the rest of a quantifier, if blanks were allowed. */
static bool resembles_quantifier(struct span rest)
{
    return ascii_at(rest, ascii_skip(rest, 0, DIGITS BLANKS ",")) == '}';
}

/* PCRE2 ignores case, white space, hyphens and underscores in the name of a property. */
static bool is_property_of_one_case(struct span token)
{
    static const char *const ignored = BLANKS "-_";
    if (!span_starts_with(token, "\\p{") && !span_starts_with(token, "\\P{"))
        return false;
    const size_t first = ascii_skip(token, ascii_at(token, 3) == '^' ? 4 : 3, ignored);
    const size_t second = ascii_skip(token, first + 1, ignored);
    return ascii_lower(ascii_at(token, first)) == 'l' &&
           ascii_is_among(ascii_lower(ascii_at(token, second)), "ult") &&
           ascii_at(token, ascii_skip(token, second + 1, ignored)) == '}';
}

static void write_token(const struct reader *reader, struct span token, struct buffer *target)
{
    if (span_starts_with(token, "{,")) {
        buffer_append_string(target, "{0");
        buffer_append_span(target, ascii_rest(token, 1));
    } else if (span_equals(token, span_of_string("{")) && resembles_quantifier(reader->rest)) {
        buffer_append_string(target, "\\{");
    } else if (span_equals(token, span_of_string("\\x"))) {
        buffer_append_string(target, "\\x00");
    } else if (reader->modes.caseless && is_property_of_one_case(token)) {
        buffer_append_format(target, "\\%c{%sL&}", token.bytes[1],
                             token.bytes[3] == '^' ? "^" : "");
    } else {
        buffer_append_span(target, token);
    }
}

void dialect_write(struct span source, bool caseless, struct buffer *target)
{
    struct reader reader = {.rest = source, .modes.caseless = caseless};
    buffer_reserve(target, source.length);
    while (reader.rest.length > 0)
        write_token(&reader, read_token(&reader), target);
    buffer_free(&reader.outer_modes);
}

static bool is_unportable_escape(struct span escape, bool in_class)
{
    const uint8_t kind = ascii_at(escape, 1);
    if (in_class && ascii_is_among(kind, "gk"))
        return kind == 'k';
    if (ascii_at(escape, 2) != '{')
        return false;
    if (ascii_is_among(kind, "pP"))
        return ascii_at(escape, 3) != '^' &&
               ascii_at(escape, ascii_skip(escape, 3, BLANKS "-_")) == '^';
    return ascii_is_among(kind, "xogk") && ascii_holds_any(escape, BLANKS);
}

static bool is_unportable_opening(struct span opening)
{
    static const char *const starts[] = {"(?[",
                                         "(?(VERSION=",
                                         "(?(VERSION>",
                                         "(*scs:",
                                         "(*scan_substring:",
                                         "(*CASELESS_RESTRICT)",
                                         "(*TURKISH_CASING)"};
    for (size_t index = 0; index < COUNT_OF(starts); index++) {
        if (span_starts_with(opening, starts[index]))
            return true;
    }
    if (regex_sets_options(opening))
        return ascii_holds_any(opening, "ar");
    if (ascii_is_among(opening.bytes[opening.length - 1], ">'"))
        return opening.length > LONGEST_NAME + strlen(opening.bytes[2] == 'P' ? "(?P<>" : "(?<>");
    /* A call that returns groups, as (?1(2)) does. */
    return ascii_at(opening, 1) == '?' && ascii_is_among(ascii_at(opening, 2), DIGITS "+-R&P") &&
           ascii_holds_any(ascii_rest(opening, 1), "(");
}

struct span dialect_find_unportable(struct span source)
{
    struct reader reader = {.rest = source};
    struct span found = {0};
    while (reader.rest.length > 0 && found.length == 0) {
        const struct span token = read_token(&reader);
        if (token.bytes[0] == '\\' ? is_unportable_escape(token, reader.in_class)
                                   : token.bytes[0] == '(' && is_unportable_opening(token))
            found = token;
    }
    buffer_free(&reader.outer_modes);
    return found;
}

static struct span take_token(struct span *source)
{
    const struct span token = span_slice(*source, 0, regex_token_length(*source));
    *source = ascii_rest(*source, token.length);
    return token;
}

/* Whether the source opens with a setting such as (*NO_JIT) or (*LIMIT_MATCH=9), which PCRE2
 * accepts only at the very start. */
static bool opens_with_setting(struct span source)
{
    if (!span_starts_with(source, "(*"))
        return false;
    const size_t end = ascii_skip(source, 2, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_=0123456789");
    return ascii_at(source, end) == ')' &&
           !ascii_is_listed(span_slice(source, 2, end), "ACCEPT FAIL F COMMIT PRUNE SKIP THEN");
}

void dialect_match_whole(struct span source, bool line, struct buffer *target)
{
    while (opens_with_setting(source))
        buffer_append_span(target, take_token(&source));
    buffer_append_string(target, line ? "^(?:" : "(?<!\\w)(?:");
    buffer_append_span(target, source);
    /* This closes a \Q or a # comment that the source left open, and otherwise has no effect. */
    buffer_append_string(target, "\\E(?x)\r\n");
    buffer_append_string(target, line ? ")$" : ")(?!\\w)");
}

static int callout_for(struct span token)
{
    const uint8_t escaped = token.bytes[0] == '\\' ? ascii_at(token, 1) : 0;
    if (token.bytes[0] == '^' || escaped == 'A')
        return CALLOUT_START;
    if (token.bytes[0] == '$' || escaped == 'z' || escaped == 'Z')
        return CALLOUT_END;
    return escaped == 'b' ? CALLOUT_EITHER : 0;
}

bool dialect_call_out_anchors(struct span source, struct buffer *target)
{
    bool anchored = false;
    while (source.length > 0) {
        const struct span token = take_token(&source);
        const int callout = callout_for(token);
        anchored |= callout != 0;
        if (callout == 0)
            buffer_append_span(target, token);
        else
            buffer_append_format(target, "(?:(?C%d)%s)", callout,
                                 callout == CALLOUT_EITHER ? "|\\b" : "");
    }
    return anchored;
}

static bool refers_by_number(struct span token)
{
    const bool escape = token.bytes[0] == '\\';
    const uint8_t sign = ascii_at(token, escape ? 1 : 2);
    return escape ? ascii_is_digit(sign) || sign == 'g'
                  : span_starts_with(token, "(?") &&
                        (ascii_is_digit(sign) || ascii_is_among(sign, "(+-|"));
}

/* Makes the group at the target's end a definition, and adds a call for the repeat to apply to. */
static void call_group(struct buffer *target, size_t start, size_t number)
{
    struct buffer group = {0};
    buffer_append_span(&group, ascii_rest(buffer_span(target), start));
    target->length = start;
    buffer_append_format(target, "(?<repeated%zu>", number);
    buffer_append_span(target, buffer_span(&group));
    buffer_append_format(target, "){0}(?&repeated%zu)", number);
    buffer_free(&group);
}

bool dialect_call_repeated_groups(struct span source, struct buffer *target)
{
    size_t starts[DEEPEST];
    size_t depth = 0;
    while (source.length > 0) {
        const struct span token = take_token(&source);
        const bool opens = token.bytes[0] == '(' && token.bytes[token.length - 1] != ')';
        const bool closes = token.bytes[0] == ')';
        if (refers_by_number(token) || (opens && depth == DEEPEST) || (closes && depth == 0))
            return false;
        if (opens)
            starts[depth++] = target->length;
        buffer_append_span(target, token);
        depth -= closes;
        if (closes && ascii_at(source, 0) == '{' && regex_quantifier_length(source) > 0)
            call_group(target, starts[depth], source.length);
    }
    return true;
}
