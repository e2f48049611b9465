/* Assigns bit planes to needle letters, and estimates how much input each letter rules out. */
#pragma once

#include "engine/filter/seed_shape.h"
#include "simd/simd.h"

/* Plane 0 has every bit set. It stands for N, and for the dummy letters that pad a needle to whole
 * groups. Plane i + 1 holds the result of test i. */
enum {
    PLANE_OF_ONES = 0,
};

struct plane_map {
    struct plane_tests tests;
    struct seed_codes codes;
    uint16_t of_letter[256];
};

void plane_map_init(struct plane_map *map, const struct letter_rule *rule);

/* The letter's plane, which is added if it is new. */
uint16_t plane_map_add(struct plane_map *map, const struct letter_rule *rule, uint8_t letter);

/* Roughly, the chance in 256 that a letter of real input matches this needle letter. */
unsigned plane_letter_chance(const struct letter_rule *rule, uint8_t letter);

/* How many letters, from the needle's start, rule out as much as `plain_letters` plain ones would.
 * Ambiguity codes rule out less, so it takes more of them. The result is at most the needle's
 * length. */
size_t plane_letters_to_tell(const struct letter_rule *rule, const struct needle *needle,
                             size_t plain_letters);

/* The offset of the `width` letters of the needle that are least likely to match. */
size_t plane_best_window(const struct letter_rule *rule, const struct needle *needle, size_t width);
