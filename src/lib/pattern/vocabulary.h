/* Looks words up in long lists. Every name of a large table may come here, so this is several times
 * as fast as ascii_is_listed, at the price that a list must be in small letters. */
#pragma once

#include <stdbool.h>

#include "base/span.h"

/* Whether `list`, whose words are separated by spaces, has the word in any case. */
bool vocabulary_has(const char *list, struct span word);
