#include "input/format/gaps.h"

size_t gaps_drop(uint8_t *letters, size_t length)
{
    size_t kept = 0;
    for (size_t at = 0; at < length; at++) {
        letters[kept] = letters[at];
        kept += !gaps_is_one(letters[at]);
    }
    return kept;
}

bool gaps_come_before_letter(const uint8_t *letters, size_t length, bool *after_gap)
{
    for (size_t at = 0; at < length; at++) {
        if (*after_gap && !gaps_is_one(letters[at]))
            return true;
        *after_gap = gaps_is_one(letters[at]);
    }
    return false;
}
