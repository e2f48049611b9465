#include "base/buffer.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/memory.h"
#include "base/platform.h"
#include "base/put.h"
#include "base/sizes.h"

/* An empty buffer that grows by this much or more is aligned to a cache line, because input is read
 * and scanned faster from there. */
#define SMALLEST_ALIGNED (32 * KIB)

void buffer_free(struct buffer *buffer)
{
    memory_free(buffer->bytes);
    *buffer = (struct buffer){0};
}

void buffer_grow(struct buffer *buffer, size_t extra)
{
    if (extra > SIZE_MAX / 2 - buffer->length)
        memory_exhausted();
    buffer->capacity = size_max(buffer->length + extra, buffer->capacity + buffer->capacity / 2);
    if (buffer->length == 0 && extra >= SMALLEST_ALIGNED) {
        memory_free(buffer->bytes);
        buffer->bytes = memory_aligned(buffer->capacity + BUFFER_PADDING, 1);
    } else {
        buffer->bytes = memory_resize(buffer->bytes, buffer->capacity + BUFFER_PADDING, 1);
    }
    memset(buffer->bytes + buffer->capacity, 0, BUFFER_PADDING);
}

uint8_t *buffer_reserve_huge(struct buffer *buffer, size_t extra)
{
    assert(buffer->length == 0);
    if (extra <= size_max(buffer->capacity, PLATFORM_HUGE_PAGE / 2))
        return buffer_reserve(buffer, extra);
    memory_free(buffer->bytes);
    buffer->bytes = memory_large(extra + BUFFER_PADDING, 1);
    buffer->capacity = extra;
    memset(buffer->bytes + extra, 0, BUFFER_PADDING);
    return buffer->bytes;
}

void buffer_append_number(struct buffer *buffer, uint64_t number)
{
    buffer_end_at(buffer, put_number(buffer_reserve(buffer, PUT_NUMBER_ROOM), number));
}

void buffer_append_format(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0)
        memory_exhausted();
    char *const target = (char *)buffer_reserve(buffer, (size_t)length);
    va_start(arguments, format);
    /* The closing NUL goes into the padding, if need be. */
    (void)vsnprintf(target, (size_t)length + 1, format, arguments);
    va_end(arguments);
    buffer->length += (size_t)length;
}
