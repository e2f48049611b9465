/* The terms and the parameters of the site filter.
 *
 * *Guides* are needles of one length that have protected letters, such as a PAM, at the same end.
 * The *gate* is a pattern that matches those letters of every guide, and a *site* is a place where
 * the text matches the gate. The *core* is up to 32 letters next to the gate, read away from it:
 *
 *     needle   GACGTTACCAGTTCAGGCAT NGG
 *              <------- core ------ gate
 *
 * The core is cut into segments, each of which allows a *radius* of errors. To exceed every radius
 * would take one more error than the needle allows, so every hit has a segment within its radius.
 *
 * In a narrow --window, needles need no gate: the few starts from which they fit are the sites. */
#pragma once

#include "engine/filter/seed_shape.h"

enum {
    SITE_LONGEST_GATE = 16,
    SITE_LONGEST_KEY = 11, /* 4^11 bits are 512 KiB, which fit the second-level cache */
    SITE_MOST_SEGMENTS = 8,
};

struct site_shape {
    bool at_tail;                    /* the gate is at the needles' end, as read forward */
    uint8_t gate[SITE_LONGEST_GATE]; /* IUPAC codes, from the needle's end inward */
    unsigned gate_letters;
    unsigned core_letters;
    unsigned errors; /* the most that a hit can have */
    unsigned gaps;   /* how many of those errors can be gaps */

    unsigned segments;
    unsigned key_letters;
};

/* Whether the two can share a site filter. */
bool site_needles_are_alike(const struct needle *one, const struct needle *other);

/* Fills the shape for needles that are alike, except for `segments` and `key_letters`, which the
 * cost model chooses. Returns false if the site filter cannot serve them: for example, if a core
 * has an ambiguity code, or if they allow gaps but have no gate. */
bool site_shape_find(const struct query *query, const struct needle *needles, size_t count,
                     struct site_shape *shape);

/* The needle's letter that lies `inward` letters from its gated end. */
static inline uint8_t site_letter(const struct site_shape *shape, const struct needle *needle,
                                  size_t inward)
{
    return needle->letters[shape->at_tail ? needle->length - 1 - inward : inward];
}

/* The errors that a segment allows. Where they do not divide evenly, the first segments get more,
 * because gaps shift the later ones and so multiply their look-ups. */
static inline unsigned site_radius(const struct site_shape *shape, unsigned segment)
{
    return (shape->errors + shape->segments - segment) / shape->segments - 1;
}
