/* Checked allocation. None of these returns NULL; ledger.h tells what happens instead. */
#pragma once

#include <stddef.h>

#include "base/ledger.h"

/* Releases what any of the others returned. Accepts NULL. */
void memory_free(void *items);

void *memory_allocate(size_t count, size_t size);
void *memory_zeroed(size_t count, size_t size);
void *memory_resize(void *items, size_t count, size_t size);

/* Starts on a cache line, which suits every vector type. Not zeroed. */
void *memory_aligned(size_t count, size_t size);

/* Brings a byte into the cache. Unlike a prefetch, which a busy processor drops, the load is sure
 * to happen; and since nothing waits for it, a loop of them has many misses under way at once. */
static inline void memory_touch(const void *byte)
{
    (void)*(const volatile char *)byte;
}

/* Allocates in huge pages, if the block is large enough and the system has them. Not zeroed. */
void *memory_large(size_t count, size_t size);

/* Zeroed, for a table that is read at random: a large one gets huge pages. */
void *memory_table(size_t count, size_t size);

/* Returns `items` with room for `needed` of them, growing geometrically. */
void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size);

char *memory_copy_string(const char *string);
