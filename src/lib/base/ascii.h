/* Tests on bytes and words that do not depend on the locale. */
#pragma once

#include <string.h>

#include "base/span.h"
#include "base/word.h"

static inline uint8_t ascii_upper(uint8_t byte)
{
    return byte >= 'a' && byte <= 'z' ? (uint8_t)(byte - ('a' - 'A')) : byte;
}

static inline uint8_t ascii_lower(uint8_t byte)
{
    return byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte + ('a' - 'A')) : byte;
}

static inline bool ascii_is_digit(uint8_t byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool ascii_is_lower(uint8_t byte)
{
    return byte >= 'a' && byte <= 'z';
}

static inline bool ascii_is_letter(uint8_t byte)
{
    return ascii_is_lower(ascii_lower(byte));
}

static inline bool ascii_is_alphanumeric(uint8_t byte)
{
    return ascii_is_letter(byte) || ascii_is_digit(byte);
}

/* NUL counts as a space, since fixed-width exports pad their fields with it. */
static inline bool ascii_is_space(uint8_t byte)
{
    return byte == ' ' || byte == '\0' || (byte >= '\t' && byte <= '\r');
}

static inline bool ascii_is_among(uint8_t byte, const char *choices)
{
    return byte != '\0' && strchr(choices, byte) != NULL;
}

/* The byte at `at`, or NUL past the end. */
static inline uint8_t ascii_at(struct span text, size_t at)
{
    return at < text.length ? text.bytes[at] : 0;
}

static inline struct span ascii_rest(struct span text, size_t from)
{
    return span_slice(text, from, text.length);
}

/* The first offset from `at` on whose byte is not among the choices. */
static inline size_t ascii_skip(struct span text, size_t at, const char *choices)
{
    while (ascii_is_among(ascii_at(text, at), choices))
        at++;
    return at;
}

static inline struct span ascii_trim(struct span text)
{
    while (text.length > 0 && ascii_is_space(text.bytes[text.length - 1]))
        text.length--;
    while (text.length > 0 && ascii_is_space(text.bytes[0]))
        text = ascii_rest(text, 1);
    return text;
}

static inline bool ascii_same_word(struct span left, struct span right)
{
    if (left.length != right.length)
        return false;
    for (size_t at = 0; at < left.length; at++) {
        if (ascii_lower(left.bytes[at]) != ascii_lower(right.bytes[at]))
            return false;
    }
    return true;
}

/* Removes the first word from `text` and returns it, or an empty span if no word is left. */
static inline struct span ascii_take_word(struct span *text)
{
    *text = ascii_trim(*text);
    size_t end = 0;
    /* Skip eight bytes at a time, up to the first byte that is low enough to be a space. */
    for (uint64_t low = 0; low == 0 && end + sizeof(uint64_t) <= text->length;) {
        low = word_between(word_load(text->bytes + end), 0, ' ');
        if (low == 0)
            end += sizeof(uint64_t);
        else
            end += (size_t)__builtin_ctzll(low) / 8;
    }
    while (end < text->length && !ascii_is_space(text->bytes[end]))
        end++;
    const struct span word = span_slice(*text, 0, end);
    *text = ascii_rest(*text, end);
    return word;
}

/* Whether `list`, whose words are separated by spaces, contains `word`. Case is ignored. */
static inline bool ascii_is_listed(struct span word, const char *list)
{
    for (struct span rest = span_of_string(list); rest.length > 0;) {
        if (ascii_same_word(word, ascii_take_word(&rest)))
            return true;
    }
    return false;
}

static inline bool ascii_holds_any(struct span text, const char *bytes)
{
    size_t at = 0;
    while (at < text.length && !ascii_is_among(text.bytes[at], bytes))
        at++;
    return at < text.length;
}

#define NUMBER_MAX ((uint64_t)INT64_MAX)

/* A number as users type it: decimal digits and nothing else. `high` is at most NUMBER_MAX. */
static inline bool number_parse(struct span text, uint64_t low, uint64_t high, uint64_t *number)
{
    uint64_t value = 0;
    for (size_t at = 0; at < text.length; at++) {
        if (!ascii_is_digit(text.bytes[at]) || value > high / 10)
            return false;
        value = 10 * value + (uint64_t)(text.bytes[at] - '0');
    }
    *number = value;
    return text.length > 0 && value >= low && value <= high;
}
