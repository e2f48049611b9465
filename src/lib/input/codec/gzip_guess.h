/* Guesses where decoding can start in the middle of a gzip stream. */
#pragma once

#include "input/codec/inflater.h"

/* Finds the first gzip member, or dynamic block that is not final, that seems to start in the first
 * `length` bytes of `input`. The input must be padded like a buffer. `place->bit` counts from the
 * start of `input`. Returns false if there is none. */
bool gzip_guess_start(struct span input, size_t length, struct inflate_place *place);

/* The same for a BGZF member. */
bool gzip_guess_bgzf_start(struct span input, size_t length, struct inflate_place *place);
