/* Arithmetic on sizes and offsets. */
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

static inline size_t size_min(size_t left, size_t right)
{
    return left < right ? left : right;
}

static inline size_t size_max(size_t left, size_t right)
{
    return left > right ? left : right;
}

/* Subtraction that stops at zero. */
static inline size_t size_sub_or_zero(size_t one, size_t other)
{
    return one > other ? one - other : 0;
}

static inline size_t size_divide_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit;
}
