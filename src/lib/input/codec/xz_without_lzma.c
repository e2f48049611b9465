/* xz in a build that cannot read it. */
#include "input/codec/codec.h"

const struct codec codec_xz = {.name = "xz", .missing = "liblzma"};
