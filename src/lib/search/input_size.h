/* What can be told of the inputs without opening them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "run/settings.h"

/* The size of a regular file; false for anything else. "-" is standard input. */
bool input_size_of(const char *path, uint64_t *size);

/* An estimate of the letters in all inputs, or 0 if unknown. The planner uses it to decide how much
 * set-up is worth while. */
uint64_t input_size_expected(const struct settings *settings);
