/* Files in TMPDIR that have no name, for what would not fit in memory. */
#pragma once

#include <stdio.h>

#include "base/message.h"

/* NULL, with errno set, on a fault. */
FILE *temporary_open(void);

/* Says that `what` could not be kept in one. Returns false. */
bool temporary_fail(const char *what, int error, struct fault *fault);
