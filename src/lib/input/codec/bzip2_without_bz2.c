/* bzip2 in a build that cannot read it. */
#include "input/codec/codec.h"

const struct codec codec_bzip2 = {.name = "bzip2", .missing = "libbz2"};
