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

/* The two arguments of "%.*s", cut to a length that suits a message. */
#define SPAN_SHOWN(span)                                                                           \
    (int)((span).length < 200 ? (span).length : 200), (const char *)(span).bytes
