/* Reads a pattern file into memory. It stops as soon as one pattern is over the limit, so that an
 * endless stream, or a genome given to -f by mistake, is refused at once. */
#pragma once

#include <stdbool.h>

#include "base/buffer.h"
#include "base/fault.h"
#include "base/notes.h"
#include "base/sizes.h"
#include "pattern/pattern_set.h"

/* The most bytes of one pattern or one row, which allows for spaces and line ends. */
#define LONGEST_PATTERN_TEXT ((size_t)4 * PATTERN_MAX_LETTERS)
#define LONGEST_PATTERN_NAME (64 * MIB)

#define TOO_LONG_A_PATTERN                                                                         \
    "a pattern is over the limit of 1,000,000 letters; the file to search goes last, without -f"
#define TOO_LONG_A_NAME "a pattern's name is over the limit of 64 MiB"

/* Fills the empty buffer `bytes`, which the caller frees even after a fault. `verbatim` is whether
 * each line is known to be a pattern of its own, whatever it starts with. */
bool pattern_file_read(const char *path, bool verbatim, struct buffer *bytes, struct notes *notes,
                       struct fault *fault);
