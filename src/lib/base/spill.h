/* Keeps what would not fit in memory, in a temporary file that is made when first needed. */
#pragma once

#include "base/buffer.h"
#include "base/fault.h"

/* All zeros is an empty one. After a failure, every call fails. */
struct spill {
    bool open;
    int descriptor;
    uint64_t length;
    int error;
};

bool spill_write(struct spill *spill, struct span bytes);

/* Appends to `target` the `length` bytes that were spilled at `offset`. */
bool spill_read(struct spill *spill, uint64_t offset, size_t length, struct buffer *target);

/* Returns false if any earlier call failed, with a fault that says that `what` could not be
 * kept. */
bool spill_check(const struct spill *spill, const char *what, struct fault *fault);

/* Discards the contents and any error, and closes the file. */
void spill_clear(struct spill *spill);
