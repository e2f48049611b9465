/* Zstandard in a build that cannot write it. */
#include "output/compressor.h"

const struct compressor compressor_zstd = {.missing = "libzstd"};
