/* zstd in a build that cannot read it. */
#include "input/codec/codec.h"

const struct codec codec_zstd = {.name = "zstd", .missing = "libzstd"};
