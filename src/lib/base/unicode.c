#include "base/unicode.h"

enum {
    ASCII_DELETE = 0x7f,
    ASCII_END = 0x80,
    C1_LEAD = 0xc2,      /* in UTF-8, this comes before the byte that a C1 control is in Latin-1 */
    LATIN_1_FROM = 0xa0, /* from here on, a Windows-1252 byte is its character's code */
};

/* The first code that needs a character of each length. */
static const uint32_t least_of_length[] = {0, 0, ASCII_END, 0x800, UNICODE_FIRST_SUPPLEMENTARY};

size_t utf8_encode(uint32_t code, uint8_t *target)
{
    static const uint8_t lead_of_length[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = 1;
    while (length < UTF8_LONGEST && code >= least_of_length[length + 1])
        length++;
    for (size_t at = length - 1; at > 0; at--, code >>= 6)
        target[at] = (uint8_t)(0x80 | (code & 0x3f));
    target[0] = (uint8_t)(lead_of_length[length] | code);
    return length;
}

/* The length of the well-formed character that starts at `at`, or 0 if none does. */
static size_t utf8_length(struct span text, size_t at)
{
    const uint8_t lead = text.bytes[at];
    if (lead < ASCII_END)
        return 1;
    const size_t length = (size_t)1 + (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    if (length == 1 || lead >= 0xf8 || length > text.length - at)
        return 0;
    uint32_t code = lead & (0x7fU >> length);
    for (size_t next = at + 1; next < at + length; next++) {
        if ((text.bytes[next] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text.bytes[next] & 0x3fU);
    }
    return code >= least_of_length[length] && unicode_is_character(code) ? length : 0;
}

size_t utf8_next(struct span text, size_t at)
{
    const size_t length = utf8_length(text, at);
    return at + (length > 0 ? length : 1);
}

bool utf8_is_control(struct span text, size_t at)
{
    const bool led = text.bytes[at] == C1_LEAD && utf8_length(text, at) > 0;
    const uint8_t byte = text.bytes[led ? at + 1 : at];
    return byte < ' ' || (byte >= ASCII_DELETE && byte < LATIN_1_FROM);
}

bool utf8_is_valid(struct span text)
{
    for (size_t at = 0, length = 0; at < text.length; at += length) {
        length = utf8_length(text, at);
        if (length == 0)
            return false;
    }
    return true;
}

bool utf8_append_windows_1252(struct buffer *utf8, struct span text)
{
    static const uint16_t codes[LATIN_1_FROM - ASCII_END] = {
        0x20ac, 0,      0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017d, 0,      0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0,      0x017e, 0x0178};
    for (size_t at = 0; at < text.length; at++) {
        const uint8_t byte = text.bytes[at];
        const bool listed = byte >= ASCII_END && byte < LATIN_1_FROM;
        const uint32_t code = listed ? codes[byte - ASCII_END] : byte;
        if (listed && code == 0)
            return false;
        utf8->length += utf8_encode(code, buffer_reserve(utf8, UTF8_LONGEST));
    }
    return true;
}
