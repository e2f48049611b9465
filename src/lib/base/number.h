/* Numbers as users type them: decimal digits and nothing else. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/span.h"

#define NUMBER_MAX ((uint64_t)INT64_MAX)

/* `high` is at most NUMBER_MAX. */
bool number_parse(struct span text, uint64_t low, uint64_t high, uint64_t *number);
