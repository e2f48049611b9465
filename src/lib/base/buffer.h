/* A growable run of bytes; all zeros is an empty one. Once allocated it has BUFFER_PADDING bytes
 * past its capacity, so that vector code may read and write whole blocks without bounds checks. */
#pragma once

#include <string.h>

#include "base/span.h"

enum {
    BUFFER_PADDING = 128,
};

struct buffer {
    uint8_t *bytes;
    size_t length;
    size_t capacity;
};

void buffer_free(struct buffer *buffer);
void buffer_grow(struct buffer *buffer, size_t extra);

/* As buffer_reserve, for an empty buffer that will hold megabytes. It asks for huge pages, which
 * are several times as fast as small ones to touch for the first time. */
uint8_t *buffer_reserve_huge(struct buffer *buffer, size_t extra);
void buffer_append_number(struct buffer *buffer, uint64_t number);
void buffer_append_format(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Makes room for `extra` more bytes and returns where they go. The caller adds to the length. */
static inline uint8_t *buffer_reserve(struct buffer *buffer, size_t extra)
{
    if (buffer->bytes == NULL || extra > buffer->capacity - buffer->length)
        buffer_grow(buffer, extra);
    return buffer->bytes + buffer->length;
}

static inline void buffer_append(struct buffer *buffer, const void *bytes, size_t length)
{
    uint8_t *const target = buffer_reserve(buffer, length);
    if (length > 0)
        memcpy(target, bytes, length);
    buffer->length += length;
}

static inline void buffer_append_byte(struct buffer *buffer, uint8_t byte)
{
    *buffer_reserve(buffer, 1) = byte;
    buffer->length++;
}

static inline void buffer_append_span(struct buffer *buffer, struct span span)
{
    buffer_append(buffer, span.bytes, span.length);
}

static inline void buffer_append_string(struct buffer *buffer, const char *string)
{
    buffer_append(buffer, string, strlen(string));
}

/* Sets the length so that the buffer ends at `end`, after the caller has written to reserved
 * room. */
static inline void buffer_end_at(struct buffer *buffer, const uint8_t *end)
{
    buffer->length = (size_t)(end - buffer->bytes);
}

static inline void buffer_swap(struct buffer *one, struct buffer *other)
{
    const struct buffer kept = *one;
    *one = *other;
    *other = kept;
}

static inline struct span buffer_span(const struct buffer *buffer)
{
    return (struct span){buffer->bytes, buffer->length};
}
