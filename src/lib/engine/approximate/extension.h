/* Longest common extensions within one needle, in constant time. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct extension_table;

/* Takes O(m log m) time and O(m) space. */
struct extension_table *extension_table_create(const uint8_t *letters, size_t length);
void extension_table_free(struct extension_table *table);

/* The length of the common prefix of the suffixes at two offsets. The offsets must differ, and lie
 * within the needle. */
size_t extension_length(const struct extension_table *table, size_t first, size_t second);
