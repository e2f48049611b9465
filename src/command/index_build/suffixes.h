/* Suffix sorting, through libdivsufsort where the build has it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"

#define SUFFIXES_MOST ((size_t)INT32_MAX - 1)

/* Fails, naming the library and the `option` that needs it, in a build without it. */
bool suffixes_available(const char *option, struct fault *fault);

/* Fills `suffixes` with the start of each suffix of the text, in sorted order. A suffix that is a
 * prefix of another sorts before it. */
void suffixes_sort(const uint8_t *text, int32_t *suffixes, size_t length);
