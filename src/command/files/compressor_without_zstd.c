/* Zstandard in a build that cannot write it. */
#include "files/compressor.h"

const struct compressor compressor_zstd = {.missing = "libzstd"};
