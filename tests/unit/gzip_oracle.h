/* Holds our gzip decoder to zlib, and to itself however the work is divided. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

/* Whether any bytes give what zlib gives, and give the same bytes and the same fault from a file
 * and from a pipe, with any threads, pieces and kernels. */
bool gzip_reads_alike(struct span packed, uint64_t seed);
