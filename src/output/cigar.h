/* An alignment's steps, one of "=XID" per column, as a CIGAR string. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/span.h"

static inline uint8_t cigar_step(struct span steps, size_t column, bool reversed)
{
    return steps.bytes[reversed ? steps.length - 1 - column : column];
}

/* Appends "*" if there are no steps. */
void cigar_append(struct buffer *out, struct span steps, bool reversed);
