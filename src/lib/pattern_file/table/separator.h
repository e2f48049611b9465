/* Chooses the separator that best sets a sheet's sequences apart in cells of their own. */
#pragma once

#include "pattern_file/table/tally.h"

/* Whether the text has any byte that could separate cells. */
bool separator_occurs(struct span text);

/* Sets how the sheet is split, and returns the tally of all its rows when split that way. */
struct tally separator_choose(struct sheet *sheet);
