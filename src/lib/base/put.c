#include "base/put.h"

static uint8_t *put_lowest_eight(uint8_t *target, uint64_t number)
{
    word_store(target, put_eight_digits((uint32_t)(number % PUT_SHORT_LIMIT)) | WORD_OF('0'));
    return target + 8;
}

uint8_t *put_long_number(uint8_t *target, uint64_t number)
{
    const uint64_t upper = number / PUT_SHORT_LIMIT;
    if (upper < PUT_SHORT_LIMIT)
        target = put_short_number(target, (uint32_t)upper);
    else
        target =
            put_lowest_eight(put_short_number(target, (uint32_t)(upper / PUT_SHORT_LIMIT)), upper);
    return put_lowest_eight(target, number);
}
