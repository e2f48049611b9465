/* Formats that are recognised only to say how to convert them. */
#pragma once

#include "base/message.h"
#include "base/span.h"

/* The first bytes of an index file. */
#define INDEX_MAGIC "\211DGX\r\n\032\n"

enum {
    FOREIGN_HEAD = 265, /* bytes that suffice to tell; tar's mark comes last */
};

/* Fails if the file's first bytes are those of such a format. */
bool foreign_check(struct span head, const char *name, struct fault *fault);
