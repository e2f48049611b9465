#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/sizes.h"

void buffer_free(struct buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}

void buffer_grow(struct buffer *buffer, size_t extra)
{
    if (extra > SIZE_MAX / 2 - buffer->length)
        memory_exhausted();
    buffer->capacity = size_max(buffer->length + extra, buffer->capacity + buffer->capacity / 2);
    buffer->bytes = memory_resize(buffer->bytes, buffer->capacity + BUFFER_PADDING, 1);
    memset(buffer->bytes + buffer->capacity, 0, BUFFER_PADDING);
}

void buffer_append_number(struct buffer *buffer, uint64_t number)
{
    uint8_t digits[20];
    size_t first = sizeof digits;
    do {
        digits[--first] = (uint8_t)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    buffer_append(buffer, digits + first, sizeof digits - first);
}

void buffer_append_format(struct buffer *buffer, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        memory_exhausted();
    buffer_append(buffer, text, (size_t)length);
    free(text);
}
