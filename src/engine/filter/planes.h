/* Which bit plane stands for which needle letter, and how telling a letter is. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "engine/filter/seed_shape.h"
#include "simd/simd.h"

/* Plane 0 has every bit set, and pads needles to whole groups; plane i + 1 is test i. */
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

/* How many of the needle's letters tell as much as `plain_letters` plain ones; at most all. */
size_t plane_letters_to_tell(const struct letter_rule *rule, const struct needle *needle,
                             size_t plain_letters);

/* The offset of the `width` letters of the needle that are least likely to match. */
size_t plane_best_window(const struct letter_rule *rule, const struct needle *needle, size_t width);
