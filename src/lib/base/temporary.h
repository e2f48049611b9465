/* Files in TMPDIR that have no name, for what would not fit in memory. */
#pragma once

#include "base/fault.h"
#include "base/span.h"

/* Opens a new file for reading and writing. Returns -1, with errno set, on failure. Close it with
 * ledger_close. */
int temporary_open(void);

/* Returns false, with errno set, unless all the bytes were written. */
bool temporary_write(int descriptor, uint64_t offset, struct span bytes);

/* Sets a fault that says that `what` could not be kept in a temporary file. Returns false. */
bool temporary_fail(const char *what, int error, struct fault *fault);
