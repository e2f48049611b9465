/* Formats that are recognised only to say how to convert them. */
#pragma once

#include "base/message.h"
#include "base/span.h"

/* The first bytes of an index file. */
#define INDEX_MAGIC "\211DGX\r\n\032\n"

#define BAM_MAGIC "BAM\1"

/* BAM is searched, but is foreign as a list of patterns or IDs. */
static inline bool foreign_is_bam(struct span head)
{
    return span_starts_with(head, BAM_MAGIC);
}

/* Says so, and returns false. */
bool foreign_refuse_bam(const char *name, struct fault *fault);

enum {
    FOREIGN_HEAD = 265, /* bytes that suffice to tell; tar's mark comes last */
};

/* Fails if the file's first bytes are those of such a format. */
bool foreign_check(struct span head, const char *name, struct fault *fault);
