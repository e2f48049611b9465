/* An alignment's ops, one of "=XIDS" per column, as a CIGAR string. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/span.h"

static inline uint8_t cigar_op(struct span ops, size_t column, bool reversed)
{
    return ops.bytes[reversed ? ops.length - 1 - column : column];
}

/* Appends "*" if there are no ops. */
void cigar_append(struct buffer *out, struct span ops, bool reversed);
