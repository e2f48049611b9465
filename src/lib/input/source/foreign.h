/* Formats that cannot be read. They are recognised so that the message can say how to convert
 * them. */
#pragma once

#include "base/fault.h"
#include "base/span.h"

/* The first bytes of an index file. */
#define INDEX_MAGIC "\211DGX\r\n\032\n"

#define BAM_MAGIC "BAM\1"

/* BAM can be searched, but cannot be read as a list of patterns or IDs. */
static inline bool foreign_is_bam(struct span head)
{
    return span_starts_with(head, BAM_MAGIC);
}

/* Sets a fault that says that a BAM file cannot serve as such a list. Returns false. */
bool foreign_refuse_bam(const char *name, struct fault *fault);

enum {
    FOREIGN_HEAD = 265, /* bytes needed to recognise any of them; tar's magic lies furthest in */
};

/* Fails, with advice, if `head` is the start of a file in one of these formats. */
bool foreign_check(struct span head, const char *name, struct fault *fault);
