#include "engine/regex/byte_test.h"

#include "base/word.h"

/* Whether the bytes whose entry is `entry` are all those that differ in some bits alone, as a
 * letter's two cases do. One comparison then tests for them. */
static bool fit_one_byte(const bool takes[256], bool entry, struct byte_test *test)
{
    const bool *const first = memchr(takes, entry, 256);
    if (first == NULL)
        return false;
    const unsigned lowest = (unsigned)(first - takes);
    unsigned varying = 0;
    unsigned count = 0;
    for (const bool *next = first; next != NULL; count++) {
        const unsigned byte = (unsigned)(next - takes);
        varying |= byte ^ lowest;
        next = memchr(next + 1, entry, 255 - byte);
    }
    test->byte = (uint8_t)(lowest | varying);
    test->ignored_bits = (uint8_t)varying;
    return count == 1U << word_count_bits(varying);
}

struct byte_test byte_test_of(const bool takes[256], bool negated)
{
    struct byte_test test = {.inverted = negated};
    if (fit_one_byte(takes, true, &test))
        return test;
    test.inverted = !negated;
    if (fit_one_byte(takes, false, &test))
        return test;
    /* A table passes only ASCII, so a set with other bytes is given by the ASCII that it lacks. */
    test = (struct byte_test){.by_table = true,
                              .inverted = memchr(takes + 128, !negated, 128) != NULL};
    for (unsigned byte = 0; byte < 128; byte++) {
        if ((takes[byte] != negated) != test.inverted)
            test.nibbles[byte % 16] |= (uint8_t)(1U << byte / 16);
    }
    return test;
}
