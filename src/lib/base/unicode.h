/* Unicode characters in UTF-8, and from Windows-1252. iconv cannot do this for us: a static build
 * has none of its loadable modules. */
#pragma once

#include "base/buffer.h"

enum {
    UNICODE_FIRST_HIGH_SURROGATE = 0xd800,
    UNICODE_FIRST_LOW_SURROGATE = 0xdc00,
    UNICODE_SURROGATES_END = 0xe000,
    UNICODE_FIRST_SUPPLEMENTARY = 0x10000,
    UNICODE_LAST = 0x10ffff,
    UTF8_LONGEST = 4,
};

/* Surrogates are no characters: only UTF-16 has them, and only in pairs. */
static inline bool unicode_is_character(uint32_t code)
{
    return code < UNICODE_FIRST_HIGH_SURROGATE ||
           (code >= UNICODE_SURROGATES_END && code <= UNICODE_LAST);
}

/* Writes a character, and returns its length: UTF8_LONGEST bytes at most. */
size_t utf8_encode(uint32_t code, uint8_t *target);

/* The offset after the character at `at`, or after that byte if it starts none. */
size_t utf8_next(struct span text, size_t at);

/* Whether a terminal might obey the character at `at`: one of C0, DEL or C1. A byte that starts no
 * character is read as Latin-1. */
bool utf8_is_control(struct span text, size_t at);

bool utf8_is_valid(struct span text);

/* Fails at one of the five bytes to which that code page gives no meaning. */
bool utf8_append_windows_1252(struct buffer *utf8, struct span text);
