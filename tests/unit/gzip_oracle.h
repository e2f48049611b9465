/* Checks our gzip decoder against zlib, and against itself with the work divided in different
 * ways. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

enum {
    WITH_GZIP_WRAPPER = 16, /* added to zlib's window bits */
};

/* Whether `packed`, valid or not, decodes as it does in zlib, and gives the same bytes and the same
 * fault from a file or a pipe, with random threads and piece sizes and on every instruction set. */
bool gzip_reads_alike(struct span packed, uint64_t seed);
