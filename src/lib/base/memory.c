#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/platform.h"
#include "base/sizes.h"

enum {
    CACHE_LINE = 64,
    FIRST_CAPACITY = 16,
};

static void *checked(void *items)
{
    return ledger_adopt(items, free);
}

void memory_free(void *items)
{
    ledger_drop(items, free);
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
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        memory_exhausted();
    return ledger_resize(items, size_max(bytes, 1));
}

static size_t rounded_size(size_t count, size_t size, size_t unit)
{
    if (count > (SIZE_MAX - unit) / size)
        memory_exhausted();
    return size_max(size_divide_up(count * size, unit), 1) * unit;
}

void *memory_aligned(size_t count, size_t size)
{
    return checked(aligned_alloc(CACHE_LINE, rounded_size(count, size, CACHE_LINE)));
}

static bool is_large(size_t count, size_t size)
{
    return count >= PLATFORM_HUGE_PAGE / 4 / size;
}

void *memory_large(size_t count, size_t size)
{
    if (!is_large(count, size))
        return memory_allocate(count, size);
    const size_t rounded = rounded_size(count, size, PLATFORM_HUGE_PAGE);
    void *const items = checked(aligned_alloc(PLATFORM_HUGE_PAGE, rounded));
    platform_prefer_huge_pages(items, rounded);
    return items;
}

void *memory_table(size_t count, size_t size)
{
    if (!is_large(count, size))
        return memory_zeroed(count, size);
    return memset(memory_large(count, size), 0, count * size);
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
    const size_t size = strlen(string) + 1;
    return memcpy(memory_allocate(size, 1), string, size);
}
