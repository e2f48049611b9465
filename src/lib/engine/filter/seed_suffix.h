/* Kärkkäinen and Na's suffix filter: a second test of a seed, on the letters that follow it.
 *
 * With radius r, every hit has a segment such that, for every j, the j segments from that one on
 * hold fewer than j * (r + 1) errors. Seeds of other segments can be dropped without losing the
 * hit. A chance seed fails the test within a segment or two, long before it uses up the needle's
 * allowance. */
#pragma once

#include "base/span.h"
#include "engine/filter/seed_shape.h"

/* Whether the test is cheaper than the engine's own refusal of a chance seed. */
bool seed_suffix_pays(const struct query *query, const struct needle *needle);

/* Returns false if the seed can be dropped. Its key starts at the needle's letter `offset`, and was
 * found at the start of `text`. `segment_length` may understate the segments' length, but must not
 * overstate it. */
bool seed_suffix_fits(const struct query *query, struct seed_shape shape, size_t segment_length,
                      const struct needle *needle, size_t offset, struct span text);
