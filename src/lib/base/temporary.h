/* Files in TMPDIR that have no name, for what would not fit in memory. */
#pragma once

#include <stdio.h>

#include "base/fault.h"

/* Opens a new file for reading and writing. Returns NULL, with errno set, on failure. */
FILE *temporary_open(void);

/* Sets a fault that says that `what` could not be kept in a temporary file. Returns false. */
bool temporary_fail(const char *what, int error, struct fault *fault);
