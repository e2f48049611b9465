/* Finds ambiguity codes in the text, which under --text-iupac match more than seeds can see. */
#pragma once

#include "engine/engine.h"

/* Narrows the scan to the first run of starts from which `longest_hit` letters reach a code other
 * than N. Returns false, and changes nothing, if there is none. */
bool codes_narrow(const struct simd_kernels *kernels, size_t longest_hit, struct scan *scan);
