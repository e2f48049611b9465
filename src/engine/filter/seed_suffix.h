/* A second test of a seed, on the letters after it: Kärkkäinen and Na's suffix filter. Every hit
 * has a segment such that each run of j segments from it holds fewer than j * (r + 1) errors. A
 * chance seed fails that within a segment or two, long before it would use up the whole needle's
 * allowance.
 */
#pragma once

#include "base/span.h"
#include "engine/filter/seed_shape.h"

/* Whether the test is cheaper than the engine's own refusal of a chance seed. */
bool seed_suffix_pays(const struct query *query, const struct needle *needle);

/* `text` starts where the needle's letter `offset`, the first of a key, was seen. `segment_length`
 * may be less than the true length of the segments, but not more. */
bool seed_suffix_fits(const struct query *query, struct seed_shape shape, size_t segment_length,
                      const struct needle *needle, size_t offset, struct span text);
