#include "engine/regex/pcre2_source.h"

#include "base/ascii.h"
#include "pattern/regex_syntax.h"

enum {
    DEEPEST = 250, /* PCRE2's own limit on nested groups */
};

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

void source_match_whole(struct span source, bool line, struct buffer *target)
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

bool source_call_out_anchors(struct span source, struct buffer *target)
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

bool source_call_repeated_groups(struct span source, struct buffer *target)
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
