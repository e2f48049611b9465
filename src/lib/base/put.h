/* Each put_ function writes text at `target`, where the caller has made room, and returns the end
 * of what it wrote. A line that is built this way keeps its write position in a register, whereas
 * appending field by field updates a buffer's length in memory each time. */
#pragma once

#include "base/span.h"
#include "base/word.h"

enum {
    PUT_NUMBER_ROOM = 24,
    PUT_SHORT_LIMIT = 100000000,
};

static inline uint8_t *put_byte(uint8_t *target, uint8_t byte)
{
    *target = byte;
    return target + 1;
}

/* Text of 4 to 32 bytes is copied as two overlapping blocks of a fixed size, which the compiler
 * inlines. That saves a call of memcpy. */
static inline uint8_t *put_span(uint8_t *target, struct span text)
{
    const size_t length = text.length;
    if (length >= 16 && length <= 32) {
        memcpy(target, text.bytes, 16);
        memcpy(target + length - 16, text.bytes + length - 16, 16);
    } else if (length >= 8 && length < 16) {
        memcpy(target, text.bytes, 8);
        memcpy(target + length - 8, text.bytes + length - 8, 8);
    } else if (length >= 4 && length < 8) {
        memcpy(target, text.bytes, 4);
        memcpy(target + length - 4, text.bytes + length - 4, 4);
    } else if (length > 0) {
        memcpy(target, text.bytes, length);
    }
    return target + length;
}

/* Returns the eight decimal digits of a number under 10^8, one to a byte, with the leading digit in
 * the lowest byte. The number is split into groups of four digits, then two, then one. One
 * multiplication and shift divides all groups at once: 10486 / 2^20 stands for 1/100, and 103 /
 * 2^10 for 1/10. */
static inline uint64_t put_eight_digits(uint32_t number)
{
    const uint64_t halves = number / 10000 | (uint64_t)(number % 10000) << 32;
    const uint64_t hundreds = (halves * 10486 >> 20) & 0x0000007f0000007fU;
    const uint64_t quarters = hundreds | (halves - 100 * hundreds) << 16;
    const uint64_t tens = (quarters * 103 >> 10) & 0x000f000f000f000fU;
    return tens | (quarters - 10 * tens) << 8;
}

static inline __attribute__((always_inline)) uint8_t *put_short_number(uint8_t *target,
                                                                       uint32_t number)
{
    if (number < 10)
        return put_byte(target, (uint8_t)('0' + number));
    /* The leading zeros are counted by comparisons and not from the digits, so that the processor
     * knows the next write position before it has computed the digits. */
    const unsigned zeros = number < 10000
                               ? 4U + (number < 1000) + (number < 100)
                               : 0U + (number < 10000000) + (number < 1000000) + (number < 100000);
    word_store(target, (put_eight_digits(number) | WORD_OF('0')) >> 8 * zeros);
    return target + 8 - zeros;
}

uint8_t *put_long_number(uint8_t *target, uint64_t number);

/* Writes a number in decimal. It needs PUT_NUMBER_ROOM bytes, as it may write past the last
 * digit. */
static inline __attribute__((always_inline)) uint8_t *put_number(uint8_t *target, uint64_t number)
{
    return number < PUT_SHORT_LIMIT ? put_short_number(target, (uint32_t)number)
                                    : put_long_number(target, number);
}
