/* Turns a set of bytes into the test that the kernels run. */
#pragma once

#include "simd/simd.h"

/* A test that passes the bytes in `takes` or, if `negated`, all the others. It is exact for ASCII,
 * and may pass too many other bytes. */
struct byte_test byte_test_of(const bool takes[256], bool negated);
