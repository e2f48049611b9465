/* Our conversions to UTF-8, against the system's iconv. */
#include "check.h"

#include "base/sizes.h"
#include "base/unicode.h"
#include "input/source/source.h"

#include <iconv.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"

/* Appends as much as is valid, and tells whether that was all. */
static bool system_converts(struct span text, const char *from, const char *to, struct buffer *out)
{
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1)
        abort();
    const size_t whole_room = UTF8_LONGEST * text.length + 1;
    size_t room = whole_room;
    char *source = (char *)text.bytes;
    char *target = (char *)buffer_reserve(out, room);
    const bool whole = iconv(converter, &source, &text.length, &target, &room) != (size_t)-1;
    out->length += whole_room - room;
    iconv_close(converter);
    return whole;
}

/* Mostly near a place where the encodings change their form. It is never a control character. */
static uint32_t random_code(struct random *random)
{
    static const uint32_t edges[] = {'A',    0x80,   0x800,   0xd800,  0xdc00,
                                     0xe000, 0xfff0, 0x10000, 0x110000};
    if (random_one_in(random, 3))
        return (uint32_t)random_between(random, ' ', UNICODE_LAST);
    return edges[random_below(random, COUNT_OF(edges))] - 2 + (uint32_t)random_below(random, 4);
}

static void append_unit(struct buffer *text, uint32_t unit, size_t width, bool big_endian)
{
    for (size_t at = 0; at < width; at++)
        buffer_append_byte(text, (uint8_t)(unit >> 8 * (big_endian ? width - 1 - at : at)));
}

static void make_wide_text(struct random *random, size_t width, bool big_endian,
                           struct buffer *text)
{
    const bool sound = random_one_in(random, 2);
    append_unit(text, 0xfeff, width, big_endian);
    for (size_t count = random_below(random, random_one_in(random, 20) ? 70000 : 12); count > 0;
         count--) {
        uint32_t code = random_code(random);
        if (sound && !unicode_is_character(code))
            continue;
        if (width == 2 && code > 0xffff) {
            append_unit(text, 0xd7c0 + (code >> 10), width, big_endian);
            code = 0xdc00 | (code & 0x3ff);
        }
        append_unit(text, code, width, big_endian);
    }
    if (!sound && random_one_in(random, 3) && text->length > width)
        text->length -= random_between(random, 1, width);
}

static bool wide_files_are_read(struct random *random)
{
    static const char *const names[2][2] = {{"UTF-16LE", "UTF-16BE"}, {"UTF-32LE", "UTF-32BE"}};
    const bool big_endian = random_one_in(random, 2);
    const size_t width = random_one_in(random, 2) ? 2 : 4;
    const char *const name = names[width == 4][big_endian];
    struct buffer text = {0};
    struct buffer expected = {0};
    struct buffer got = {0};
    struct fault fault;
    make_wide_text(random, width, big_endian, &text);
    const bool whole = system_converts(span_slice(buffer_span(&text), width, text.length), name,
                                       "UTF-8", &expected);
    char *const path = check_temporary_file();
    const bool good = check_save(path, buffer_span(&text)) &&
                      source_read_file(path, NULL, &got, &(struct notes){0}, &fault) == whole &&
                      span_equals(buffer_span(&got), buffer_span(&expected)) && unlink(path) == 0;
    if (!good)
        check_failed("%s is misread as %s", path, name);
    memory_free(path);
    buffer_free(&text);
    buffer_free(&expected);
    buffer_free(&got);
    return good;
}

static bool short_texts_agree(struct random *random)
{
    uint8_t bytes[UTF8_LONGEST] = {0};
    const struct span text = {bytes, utf8_encode(random_code(random), bytes)};
    if (random_one_in(random, 2))
        bytes[random_below(random, text.length)] = (uint8_t)random_below(random, 256);
    struct buffer expected = {0};
    struct buffer got = {0};
    const bool valid = system_converts(text, "UTF-8", "UTF-32LE", &expected);
    expected.length = 0;
    const bool known = system_converts(text, "WINDOWS-1252", "UTF-8", &expected);
    const bool good = utf8_is_valid(text) == valid &&
                      utf8_append_windows_1252(&got, text) == known &&
                      span_equals(buffer_span(&got), buffer_span(&expected));
    buffer_free(&expected);
    buffer_free(&got);
    return good || check_failed("bytes %x %x %x %x", bytes[0], bytes[1], bytes[2], bytes[3]);
}

int main(void)
{
    static const struct property properties[] = {
        {"UTF-16 and UTF-32 are read as iconv reads them, up to a fault", wide_files_are_read, 600},
        {"UTF-8 is checked, and Windows-1252 read, as by iconv", short_texts_agree, 20000},
    };
    return check_properties(properties, COUNT_OF(properties));
}
