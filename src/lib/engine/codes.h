/* Finds ambiguity codes in the text. Under --text-iupac they allow hits that seeds cannot find. */
#pragma once

#include "engine/engine.h"

/* Narrows the scan to the first run of starts that have a code other than N within `longest_hit`
 * letters. The run may include other starts too. Returns false, and changes nothing, if there is no
 * such code. */
bool codes_narrow(const struct simd_kernels *kernels, size_t longest_hit, struct scan *scan);
