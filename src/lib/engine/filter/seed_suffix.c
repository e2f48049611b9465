#include "engine/filter/seed_suffix.h"

#include "base/sizes.h"

enum {
    /* the test reads up to this many letters, plus one per error allowed */
    FEWEST_LETTERS = 48,
    MOST_LETTERS = 1000,
    MOST_ERRORS = 127, /* a seed that is still alive after this many errors passes */
    DIAGONALS = 2 * MOST_ERRORS + 3,
    FEWEST_MISMATCHES = 8, /* below this, a look at the needle's packed head does as well */
    /* with fewer letters than this after the key, the test is skipped */
    FEWEST_TELLING_LETTERS = 4,
};

struct suffix {
    const bool (*matches)[256];
    const uint8_t *letters;
    const uint8_t *text;
    int length;
};

/* For each diagonal, how many of the letters align with the errors spent so far. */
struct front {
    int lowest; /* of the diagonals in play; the seed's is 0 */
    int highest;
    int16_t reach[DIAGONALS];
};

bool seed_suffix_pays(const struct query *query, const struct needle *needle)
{
    return query_most_errors(query, needle) >= (query->options.gaps ? 1 : FEWEST_MISMATCHES);
}

static inline int slide(const struct suffix *suffix, int at, int diagonal)
{
    while (at < suffix->length && suffix->matches[suffix->letters[at]][suffix->text[at + diagonal]])
        at++;
    return at;
}

static inline int larger(int left, int right)
{
    return left > right ? left : right;
}

static inline int16_t *reach_of(struct front *front, int diagonal)
{
    return &front->reach[MOST_ERRORS + 1 + diagonal];
}

/* Spends one more error on every diagonal, then slides along the matching letters. Returns whether
 * some diagonal has reached the end of the suffix. */
static inline bool advance(const struct suffix *suffix, struct front *front, bool gaps)
{
    if (gaps) {
        *reach_of(front, --front->lowest) = -1;
        *reach_of(front, ++front->highest) = -1;
    }
    *reach_of(front, front->highest + 1) = -1;
    int lower = -1;
    for (int diagonal = front->lowest; diagonal <= front->highest; diagonal++) {
        int16_t *const reach = reach_of(front, diagonal);
        const int at = slide(suffix, larger(lower, larger(reach[0], reach[1]) + 1), diagonal);
        if (at == suffix->length)
            return true;
        lower = *reach;
        *reach = (int16_t)at;
    }
    return false;
}

/* Drops the outer diagonals that have not got as far as `due`; returns whether any is left. */
static inline bool narrow(struct front *front, int due)
{
    while (front->lowest <= front->highest && *reach_of(front, front->lowest) < due)
        front->lowest++;
    while (front->lowest <= front->highest && *reach_of(front, front->highest) < due)
        front->highest--;
    return front->lowest <= front->highest;
}

bool seed_suffix_fits(const struct query *query, struct seed_shape shape, size_t segment_length,
                      const struct needle *needle, size_t offset, struct span text)
{
    const size_t allowed = query_most_errors(query, needle);
    /* The more errors are allowed, the longer the engine takes to refuse a seed, so the further it
     * pays to look. The test may then get past the end of a repeat that the needle shares with the
     * text. */
    const size_t length =
        size_min(needle->length - offset, size_min(FEWEST_LETTERS + allowed, MOST_LETTERS));
    if (length < shape.letters + FEWEST_TELLING_LETTERS ||
        text.length < length + size_min(allowed, MOST_ERRORS))
        return true;
    const struct suffix suffix = {query->rule->matches, needle->letters + offset, text.bytes,
                                  (int)length};
    struct front front;
    front.lowest = 0;
    front.highest = 0;
    *reach_of(&front, 0) = -1;
    int due = 1 - (int)shape.stride; /* the segment starts less than a stride before the key */
    for (unsigned errors = 0, in_segment = 0; errors <= MOST_ERRORS; errors++) {
        if (advance(&suffix, &front, query->options.gaps && errors > 0))
            return true;
        if (in_segment++ == shape.radius) {
            in_segment = 0;
            due += (int)segment_length;
        }
        if (errors == allowed || !narrow(&front, due))
            return false;
    }
    return true;
}
