/* Eight bytes at a time, in plain C. A test leaves its answer in the top bit of each byte. */
#pragma once

#include <stdint.h>
#include <string.h>

#define WORD_OF(byte) (0x0101010101010101U * (uint64_t)(byte))

static inline uint64_t word_load(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline void word_store(uint8_t *bytes, uint64_t word)
{
    memcpy(bytes, &word, sizeof word);
}

/* Without -mpopcnt the builtin is a call. */
static inline unsigned word_count_bits(uint64_t word)
{
    word -= word >> 1 & WORD_OF(0x55);
    word = (word & WORD_OF(0x33)) + (word >> 2 & WORD_OF(0x33));
    return (unsigned)(((word + (word >> 4)) & WORD_OF(0x0f)) * WORD_OF(1) >> 56);
}

/* Both bounds are ASCII. */
static inline uint64_t word_between(uint64_t word, uint8_t low, uint8_t high)
{
    const uint64_t ascii = word & WORD_OF(0x7f);
    return (ascii + WORD_OF(0x80 - low)) & ~(ascii + WORD_OF(0x7f - high)) & ~word & WORD_OF(0x80);
}
