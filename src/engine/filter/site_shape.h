/* Guides: needles of one length that have the same protected letters, such as a PAM, at one end.
 * Those letters are the gate, and a place where the text matches them is a site. The core is the
 * letters after the gate, read away from it. For a 3' NGG:
 *
 *     needle   GACGTTACCAGTTCAGGCAT N GG
 *              <------- core ------   gate
 *
 * The core is cut into segments, whose radii, each plus 1, add up to one more than the errors. So
 * some segment of a hit is within its radius.
 *
 * In a narrow --window, needles need no gate: the few starts from which they fit are the sites. */
#pragma once

#include "engine/filter/seed_shape.h"

enum {
    SITE_LONGEST_GATE = 16,
    SITE_LONGEST_KEY = 11, /* a bit for each key fits the second-level cache */
    SITE_MOST_SEGMENTS = 8,
};

struct site_shape {
    bool at_tail;
    uint8_t gate[SITE_LONGEST_GATE]; /* IUPAC codes, from the needle's end inward */
    unsigned gate_letters;
    unsigned core_letters;
    unsigned errors;
    unsigned gaps;

    unsigned segments;
    unsigned key_letters;
};

/* Whether the two can share a site filter. */
bool site_needles_are_alike(const struct needle *one, const struct needle *other);

/* Sets all but the last two fields, for needles that are alike. Returns false if a core is not
 * plain, or if they have gaps but no gate. */
bool site_shape_find(const struct query *query, const struct needle *needles, size_t count,
                     struct site_shape *shape);

static inline uint8_t site_letter(const struct site_shape *shape, const struct needle *needle,
                                  size_t inward)
{
    return needle->letters[shape->at_tail ? needle->length - 1 - inward : inward];
}

/* The first segments get what is left over, as gaps move the later ones about. */
static inline unsigned site_radius(const struct site_shape *shape, unsigned segment)
{
    return (shape->errors + shape->segments - segment) / shape->segments - 1;
}
