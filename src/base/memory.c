#include "base/memory.h"

#include <bsd/stdlib.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "base/message.h"
#include "base/status.h"

enum {
    CACHE_LINE = 64,
    FIRST_CAPACITY = 16,
};

_Noreturn void memory_exhausted(void)
{
    message_print("out of memory");
    /* Other threads are still running, so exit handlers must not. */
    _exit(STATUS_ERROR);
}

static void *checked(void *items)
{
    if (items == NULL)
        memory_exhausted();
    return items;
}

void *memory_allocate(size_t count, size_t size)
{
    return memory_resize(NULL, count, size);
}

void *memory_zeroed(size_t count, size_t size)
{
    return checked(calloc(count == 0 ? 1 : count, size));
}

void *memory_resize(void *items, size_t count, size_t size)
{
    return checked(reallocarray(items, count == 0 ? 1 : count, size));
}

void *memory_aligned(size_t count, size_t size)
{
    if (count > (SIZE_MAX - CACHE_LINE) / size)
        memory_exhausted();
    return checked(aligned_alloc(CACHE_LINE, (count * size / CACHE_LINE + 1) * CACHE_LINE));
}

void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items != NULL && needed <= *capacity)
        return items;
    const size_t grown = *capacity + *capacity / 2 + FIRST_CAPACITY;
    *capacity = grown > needed ? grown : needed;
    return memory_resize(items, *capacity, size);
}

char *memory_copy_string(const char *string)
{
    return checked(strdup(string));
}
