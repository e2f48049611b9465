/* Longest common extensions within one needle, in constant time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct extension_table;

/* Takes O(m log m) time and O(m) space. */
struct extension_table *extension_table_create(const uint8_t *letters, size_t length);
void extension_table_free(struct extension_table *table);

/* How many letters agree from two different offsets, both within the needle. */
size_t extension_length(const struct extension_table *table, size_t first, size_t second);
