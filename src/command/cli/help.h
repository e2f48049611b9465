/* The texts of --help and --version. */
#pragma once

#include "base/buffer.h"
#include "simd/simd.h"

void help_append_usage(struct buffer *text);
void help_append_version(struct buffer *text, const struct simd_kernels *kernels);
