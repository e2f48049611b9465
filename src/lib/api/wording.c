/* Words the core's faults and notes for a caller that has keywords instead of flags. */
#include <stdio.h>

#include "api/api.h"
#include "base/ascii.h"

_Static_assert(sizeof((struct dnagrep_fault *)0)->message == MESSAGE_SIZE, "a message must fit");

#define NAME_BYTES "abcdefghijklmnopqrstuvwxyz0123456789-"

static bool is_named(const char *long_name, struct span name)
{
    for (size_t at = 0; at < name.length; at++) {
        if ((uint8_t)long_name[at] != (name.bytes[at] == '_' ? '-' : name.bytes[at]))
            return false;
    }
    return long_name[name.length] == '\0';
}

option_id api_find_option(struct span name)
{
    for (option_id id = OPTION_NONE + 1; id < SEARCH_OPTION_END; id++) {
        if (is_named(search_option_rows[id].names[0], name))
            return id;
    }
    return OPTION_NONE;
}

/* Takes a flag, short or long, off the start of the text. */
static option_id take_flag(struct span *text)
{
    const bool is_long = span_starts_with(*text, "--");
    const size_t end = is_long ? ascii_skip(*text, 2, NAME_BYTES) : 2;
    if (end > text->length || ascii_is_alphanumeric(ascii_at(*text, end)))
        return OPTION_NONE;
    option_id found = is_long ? api_find_option(span_slice(*text, 2, end)) : OPTION_NONE;
    for (option_id id = OPTION_NONE + 1; !is_long && id < SEARCH_OPTION_END; id++) {
        if (search_option_rows[id].letters != NULL &&
            ascii_is_among(text->bytes[1], search_option_rows[id].letters))
            found = id;
    }
    if (found != OPTION_NONE)
        *text = ascii_rest(*text, end);
    return found;
}

/* The word after a flag, if that is its value: one of its choices, or a number. */
static struct span value_after(const struct option_row *row, struct span text)
{
    size_t end = 1;
    while (end < text.length && !ascii_is_among(text.bytes[end], " ,;") &&
           !(text.bytes[end] == ':' && ascii_at(text, end + 1) == ' '))
        end++;
    if (ascii_at(text, 0) != ' ')
        return span_of_string("");
    const struct span word = span_slice(text, 1, end);
    bool is_value = ascii_is_digit(ascii_at(word, ascii_at(word, 0) == '-'));
    for (size_t index = 0; option_choice(row, index) != NULL; index++)
        is_value |= span_equals(word, span_of_string(option_choice(row, index)));
    return is_value ? word : span_of_string("");
}

/* Text of a bounded length, which is made without allocating. */
struct line {
    char *text;
    size_t length;
};

static void put(struct line *line, struct span text)
{
    const size_t length = size_min(text.length, MESSAGE_SIZE - 1 - line->length);
    memcpy(line->text + line->length, text.bytes, length);
    line->length += length;
}

static void put_keyword(struct line *line, const struct option_row *row, struct span *rest)
{
    for (const char *at = row->names[0]; *at != '\0'; at++)
        put(line, (struct span){(const uint8_t *)(*at == '-' ? "_" : at), 1});
    const struct span value = row->value != NULL ? value_after(row, *rest) : span_of_string("");
    const bool quoted = ascii_skip(value, 0, "0123456789") < value.length;
    put(line, span_of_string(row->value == NULL ? "=True" : quoted ? "=\"" : "="));
    put(line, value);
    put(line, span_of_string(quoted ? "\"" : ""));
    *rest = ascii_rest(*rest, value.length + (value.length > 0));
}

/* The length of the quotation that starts the text. An apostrophe within a word does not end it. */
static size_t quotation_length(struct span text)
{
    size_t end = 1;
    while (end < text.length &&
           (text.bytes[end] != '\'' ||
            !(end + 1 == text.length || ascii_is_among(text.bytes[end + 1], " ,;:.)"))))
        end++;
    return end < text.length ? end + 1 : 1;
}

void api_reword(const char *message, char reworded[MESSAGE_SIZE])
{
    static const char listing[] = "--list-patterns";
    struct line line = {.text = reworded};
    bool starts_word = true;
    for (struct span rest = span_of_string(message); rest.length > 0;) {
        const option_id id = starts_word && rest.bytes[0] == '-' ? take_flag(&rest) : OPTION_NONE;
        if (id != OPTION_NONE) {
            put_keyword(&line, &search_option_rows[id], &rest);
            continue;
        }
        /* Only the command can list the patterns. */
        if (starts_word && span_starts_with(rest, listing))
            put(&line, span_of_string("the command dnagrep "));
        const size_t length = starts_word && rest.bytes[0] == '\'' ? quotation_length(rest) : 1;
        starts_word = ascii_is_among(rest.bytes[length - 1], " (");
        put(&line, span_slice(rest, 0, length));
        rest = ascii_rest(rest, length);
    }
    reworded[line.length] = '\0';
}

bool api_fail(struct dnagrep_fault *fault, enum dnagrep_fault_kind kind, const struct fault *cause)
{
    const bool has_cause = kind != DNAGREP_OK && kind != DNAGREP_NO_MEMORY;
    fault->kind = kind;
    fault->error_number = has_cause ? cause->error_number : 0;
    api_reword(has_cause            ? cause->message
               : kind == DNAGREP_OK ? ""
                                    : "out of memory",
               fault->message);
    return false;
}
