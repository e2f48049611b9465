#include "cli/number.h"

#include "base/bsd.h"

enum {
    DIGITS_SIZE = 32,
};

bool number_parse(struct span text, uint64_t low, uint64_t high, uint64_t *number)
{
    char digits[DIGITS_SIZE] = "";
    const char *problem = NULL;
    if (text.length >= sizeof digits)
        return false;
    memcpy(digits, text.bytes, text.length);
    /* strtonum would also take a sign or spaces in front. */
    if (digits[0] < '0' || digits[0] > '9')
        return false;
    *number = (uint64_t)strtonum(digits, (long long)low, (long long)high, &problem);
    return problem == NULL;
}
