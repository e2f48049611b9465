#include "print/escape.h"

#include "base/ascii.h"
#include "base/unicode.h"
#include "base/word.h"
#include "print/color.h"

enum {
    ASCII_DELETE = 0x7f,
};

static void append_hex(struct buffer *out, const char *prefix, uint8_t byte)
{
    static const uint8_t digits[] = "0123456789abcdef";
    buffer_append_string(out, prefix);
    buffer_append_byte(out, digits[byte >> 4]);
    buffer_append_byte(out, digits[byte & 0xf]);
}

static void append_escaped(struct buffer *out, uint8_t byte, const char *hex_prefix)
{
    static const char bytes[] = {'\t', '\n', '\r', '\\', '"'};
    static const uint8_t letters[] = {'t', 'n', 'r', '\\', '"'};
    const char *const found = memchr(bytes, byte, sizeof bytes);
    if (found == NULL) {
        append_hex(out, hex_prefix, byte);
        return;
    }
    buffer_append_byte(out, '\\');
    buffer_append_byte(out, letters[found - bytes]);
}

/* Sets the top bit of each byte from '#' to '~', except the backslash. Starting at '#' excludes the
 * double quote with only two ranges, at the cost of sending a space or '!' down the slow path. */
static uint64_t ordinary_bytes(uint64_t word)
{
    return word_between(word, '#', '[') | word_between(word, ']', '~');
}

bool escape_is_needless(struct span text)
{
    uint64_t word = WORD_OF('a');
    if (text.length >= sizeof word)
        word = word_load(text.bytes + text.length - sizeof word);
    for (size_t at = 0; text.length < sizeof word && at < text.length; at++)
        word = word << 8 | text.bytes[at];
    uint64_t ordinary = ordinary_bytes(word);
    for (size_t at = 0; at + sizeof word < text.length; at += sizeof word)
        ordinary &= ordinary_bytes(word_load(text.bytes + at));
    return ordinary == WORD_OF(0x80);
}

/* Copies from `from` up to the first byte that some format might escape, and returns that byte's
 * offset, or the length if there is none. */
static size_t copy_ordinary(struct buffer *out, struct span text, size_t from)
{
    uint8_t *const target = buffer_reserve(out, text.length - from);
    size_t at = from;
    for (; at + sizeof(uint64_t) <= text.length; at += sizeof(uint64_t)) {
        const uint64_t word = word_load(text.bytes + at);
        if (ordinary_bytes(word) != WORD_OF(0x80))
            break;
        word_store(target + at - from, word);
    }
    for (; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        if (byte < ' ' || byte >= ASCII_DELETE || byte == '\\' || byte == '"')
            break;
        target[at - from] = byte;
    }
    out->length += at - from;
    return at;
}

static unsigned sets_of(struct span text, size_t at)
{
    const uint8_t byte = text.bytes[at];
    if (byte == '\t' || byte == '\n' || byte == '\r')
        return ESCAPE_SEPARATORS | ESCAPE_CONTROLS;
    if (byte == '\\')
        return ESCAPE_BACKSLASH;
    return utf8_is_control(text, at) ? ESCAPE_CONTROLS : 0;
}

/* Appends the character at `at`, escaped or not, and returns the offset after it. */
static size_t append_character(struct buffer *out, struct span text, size_t at, bool escaped)
{
    for (const size_t end = utf8_next(text, at); at < end; at++) {
        if (escaped)
            append_escaped(out, text.bytes[at], "\\x");
        else
            buffer_append_byte(out, text.bytes[at]);
    }
    return at;
}

void escape_append(struct buffer *out, struct span text, unsigned set)
{
    for (size_t at = 0; (at = copy_ordinary(out, text, at)) < text.length;)
        at = append_character(out, text, at, (sets_of(text, at) & set) != 0);
}

/* Whether the character is a control that output may hold on a terminal. */
static bool is_welcome(struct span text, size_t at, bool as_grep)
{
    const uint8_t byte = text.bytes[at];
    if (byte == '\r')
        return as_grep || ascii_at(text, at + 1) == '\n';
    return byte == '\0' || byte == '\t' || byte == '\n' || (as_grep && byte <= ASCII_DELETE) ||
           color_starts_code(ascii_rest(text, at));
}

void escape_append_screen(struct buffer *out, struct span text, bool as_grep)
{
    for (size_t at = 0; (at = copy_ordinary(out, text, at)) < text.length;)
        at = append_character(out, text, at,
                              utf8_is_control(text, at) && !is_welcome(text, at, as_grep));
}

void escape_append_json(struct buffer *out, struct span text)
{
    buffer_append_byte(out, '"');
    for (size_t at = 0; (at = copy_ordinary(out, text, at)) < text.length;) {
        const size_t end = utf8_next(text, at);
        /* In UTF-8, the last byte of a C1 control is its code. */
        if (end == at + 1 || utf8_is_control(text, at))
            append_escaped(out, text.bytes[end - 1], "\\u00");
        else
            buffer_append(out, text.bytes + at, end - at);
        at = end;
    }
    buffer_append_byte(out, '"');
}
