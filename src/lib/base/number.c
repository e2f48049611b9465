#include "base/number.h"

#include "base/ascii.h"

bool number_parse(struct span text, uint64_t low, uint64_t high, uint64_t *number)
{
    uint64_t value = 0;
    for (size_t at = 0; at < text.length; at++) {
        if (!ascii_is_digit(text.bytes[at]) || value > high / 10)
            return false;
        value = 10 * value + (uint64_t)(text.bytes[at] - '0');
    }
    *number = value;
    return text.length > 0 && value >= low && value <= high;
}
