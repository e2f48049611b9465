/* Words the core's faults and notes for a caller that has keywords instead of flags. */
#include "api/api.h"
#include "base/ascii.h"

_Static_assert(sizeof((struct dnagrep_fault *)0)->message == MESSAGE_SIZE, "a message must fit");

#define NAME_BYTES "abcdefghijklmnopqrstuvwxyz0123456789-"

static bool is_named(const char *long_name, struct span name)
{
    for (size_t at = 0; at < name.length; at++) {
        if (long_name[at] == '\0' ||
            (uint8_t)long_name[at] != (name.bytes[at] == '_' ? '-' : name.bytes[at]))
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

/* The length of `own` if the text starts with it in a way that shows it to be the user's: in
 * quotes, in front of a colon, or as several words. Otherwise 0. */
static size_t length_as_given(struct span text, const char *own)
{
    const size_t length = own != NULL ? strlen(own) : 0;
    if (length == 0)
        return 0;
    if (ascii_at(text, 0) == '\'' && span_starts_with(ascii_rest(text, 1), own) &&
        ascii_at(text, length + 1) == '\'')
        return length + 2;
    return span_starts_with(text, own) &&
                   (ascii_at(text, length) == ':' || strchr(own, ' ') != NULL)
               ? length
               : 0;
}

static size_t given_length(struct span text, const struct given_texts *given)
{
    size_t longest =
        size_max(length_as_given(text, given->paths[0]), length_as_given(text, given->paths[1]));
    for (size_t at = 0; at < given->strings.length;) {
        const char *const own = (const char *)given->strings.bytes + at;
        longest = size_max(longest, length_as_given(text, own));
        at += strlen(own) + 1;
    }
    return longest;
}

/* An apostrophe within a word does not end a quotation. */
static size_t quotation_length(struct span text)
{
    for (size_t end = 1; ascii_at(text, 0) == '\'' && end < text.length; end++) {
        if (text.bytes[end] == '\'' &&
            (end + 1 == text.length || ascii_is_among(text.bytes[end + 1], " ,;:.)")))
            return end + 1;
    }
    return 0;
}

/* How much of the start of the text is the user's. What came from a file is known by its quotes. */
static size_t users_length(struct span text, const struct given_texts *given)
{
    const size_t length = given_length(text, given);
    return length > 0 ? length : quotation_length(text);
}

/* The length of an opening such as `pattern 16S -F`, in which the name has no quotes; or 0. */
static size_t subject_length(const char *message)
{
    const char *const colon = strstr(message, ": ");
    return colon != NULL && span_starts_with(span_of_string(message), "pattern ")
               ? (size_t)(colon - message)
               : 0;
}

/* What follows a flag, if that is its value: the user's text, one of its choices, or a number. */
static struct span value_after(const struct option_row *row, struct span text,
                               const struct given_texts *given)
{
    if (row->value == NULL || ascii_at(text, 0) != ' ')
        return span_of_string("");
    text = ascii_rest(text, 1);
    size_t end = users_length(text, given);
    if (end > 0)
        return span_slice(text, 0, end);
    while (end < text.length && !ascii_is_among(text.bytes[end], " ,;)") &&
           !(text.bytes[end] == ':' && ascii_at(text, end + 1) == ' '))
        end++;
    const struct span word = span_slice(text, 0, end);
    bool is_value = ascii_is_digit(ascii_at(word, ascii_at(word, 0) == '-')) ||
                    span_equals(word, span_of_string(row->value));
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

static void put_keyword(struct line *line, const struct option_row *row, struct span *rest,
                        const struct given_texts *given)
{
    for (const char *at = row->names[0]; *at != '\0'; at++)
        put(line, (struct span){(const uint8_t *)(*at == '-' ? "_" : at), 1});
    const struct span value = value_after(row, *rest, given);
    const bool quoted = ascii_skip(value, 0, "0123456789") < value.length &&
                        value.bytes[0] != '\'' && !span_equals(value, span_of_string(row->value));
    put(line, span_of_string(row->value == NULL ? "=True" : quoted ? "=\"" : "="));
    put(line, value);
    put(line, span_of_string(quoted ? "\"" : ""));
    *rest = ascii_rest(*rest, value.length + (value.length > 0));
}

/* Rewords the flag or the advice that starts `rest`, and returns false if there is neither. */
static bool put_advice(struct line *line, struct span *rest, const struct given_texts *given)
{
    /* These name flags that only the command has. */
    static const char *const phrases[][2] = {
        {"--list-patterns", "the command dnagrep --list-patterns"},
        {"--build-index", "the command dnagrep --build-index"},
        {"with --index FILE", "by its own path, not as a pipe, compressed or for patterns"},
        {"files, or search them all with -r", "files"},
        {"the folder with -r", "its files"},
    };
    const option_id id = rest->bytes[0] == '-' ? take_flag(rest) : OPTION_NONE;
    if (id != OPTION_NONE) {
        put_keyword(line, &search_option_rows[id], rest, given);
        return true;
    }
    for (size_t index = 0; index < COUNT_OF(phrases); index++) {
        if (span_starts_with(*rest, phrases[index][0])) {
            put(line, span_of_string(phrases[index][1]));
            *rest = ascii_rest(*rest, strlen(phrases[index][0]));
            return true;
        }
    }
    return false;
}

void api_reword(const char *message, const struct given_texts *given, char reworded[MESSAGE_SIZE])
{
    struct line line = {.text = reworded};
    struct span rest = span_of_string(message);
    for (size_t kept = subject_length(message); rest.length > 0; kept = 0) {
        const bool starts_word =
            line.length == 0 || ascii_is_among((uint8_t)reworded[line.length - 1], " (");
        if (starts_word && kept == 0)
            kept = users_length(rest, given);
        if (starts_word && kept == 0 && put_advice(&line, &rest, given))
            continue;
        kept = size_max(kept, 1);
        put(&line, span_slice(rest, 0, kept));
        rest = ascii_rest(rest, kept);
    }
    reworded[line.length] = '\0';
}

bool api_report(struct dnagrep_fault *fault, enum dnagrep_fault_kind kind)
{
    static const char message[] = "out of memory";
    fault->kind = kind;
    fault->error_number = 0;
    memcpy(fault->message, message, sizeof message);
    if (kind == DNAGREP_OK)
        fault->message[0] = '\0';
    return false;
}

bool api_fail(struct dnagrep_fault *fault, enum dnagrep_fault_kind kind, const struct fault *cause,
              const struct given_texts *given)
{
    if (kind == DNAGREP_OK || kind == DNAGREP_NO_MEMORY)
        return api_report(fault, kind);
    fault->kind = kind;
    fault->error_number = kind == DNAGREP_BAD_FILE ? cause->error_number : 0;
    api_reword(cause->message, given, fault->message);
    return false;
}
