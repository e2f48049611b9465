/* Sorting of plain numbers, where qsort's call per comparison would dominate. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* `spare` is working room for `count` numbers. */
void sort_numbers(uint64_t *numbers, uint64_t *spare, size_t count);
