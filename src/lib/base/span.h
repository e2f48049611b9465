/* A borrowed run of bytes. It may hold NULs and has no terminator. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct span {
    const uint8_t *bytes;
    size_t length;
};

static inline struct span span_of_string(const char *string)
{
    return (struct span){(const uint8_t *)string, strlen(string)};
}

static inline struct span span_slice(struct span span, size_t from, size_t to)
{
    return (struct span){span.bytes + from, to - from};
}

static inline bool span_equals(struct span left, struct span right)
{
    return left.length == right.length &&
           (left.length == 0 || memcmp(left.bytes, right.bytes, left.length) == 0);
}

static inline bool span_starts_with(struct span span, const char *prefix)
{
    const size_t length = strlen(prefix);
    return span.length >= length && memcmp(span.bytes, prefix, length) == 0;
}

/* An order for sorting and look-up, not for people: shorter spans come first. */
static inline int span_compare(struct span left, struct span right)
{
    if (left.length != right.length)
        return left.length < right.length ? -1 : 1;
    return left.length == 0 ? 0 : memcmp(left.bytes, right.bytes, left.length);
}

/* Removes the bytes up to the first separator, and that too. Returns them without it. */
static inline struct span span_take_field(struct span *text, uint8_t separator)
{
    const uint8_t *const end = memchr(text->bytes, separator, text->length);
    const struct span field =
        span_slice(*text, 0, end != NULL ? (size_t)(end - text->bytes) : text->length);
    *text = span_slice(*text, field.length + (end != NULL), text->length);
    return field;
}

/* The two arguments of "%.*s", cut to a length that suits a message. */
#define SPAN_SHOWN(span)                                                                           \
    (int)((span).length < 200 ? (span).length : 200), (const char *)(span).bytes
