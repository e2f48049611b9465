/* Suffix sorting, through libdivsufsort where the build has it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/message.h"

#define SUFFIXES_MOST ((size_t)INT32_MAX - 1)

/* Fails, naming the library and the `option` that needs it, in a build without it. */
bool suffixes_available(const char *option, struct fault *fault);

/* Lists the starts of the text's suffixes in their order; a prefix comes before what it begins. */
void suffixes_sort(const uint8_t *text, int32_t *suffixes, size_t length);
