/* What can be told of the inputs without opening them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "run/settings.h"

/* The size of a regular file; false for anything else. "-" is standard input. */
bool input_size_of(const char *path, uint64_t *size);

/* A guess at the letters in all inputs, to weigh a plan's set-up against; 0 if there is none. */
uint64_t input_size_expected(const struct settings *settings);
