/* Works on eight bytes at a time in a 64-bit word, in plain C. WORD_OF repeats a byte eight
 * times. */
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

/* A little-endian number of up to four bytes. */
static inline uint32_t word_load_part(const uint8_t *bytes, size_t size)
{
    uint32_t number = 0;
    memcpy(&number, bytes, size);
    return number;
}

static inline void word_store(uint8_t *bytes, uint64_t word)
{
    memcpy(bytes, &word, sizeof word);
}

/* Counts the set bits. Without -mpopcnt, __builtin_popcountll would be a call to a library. */
static inline unsigned word_count_bits(uint64_t word)
{
    word -= word >> 1 & WORD_OF(0x55);
    word = (word & WORD_OF(0x33)) + (word >> 2 & WORD_OF(0x33));
    return (unsigned)(((word + (word >> 4)) & WORD_OF(0x0f)) * WORD_OF(1) >> 56);
}

/* Sets the top bit of each byte that lies in [low, high], and clears all other bits. Both bounds
 * must be below 0x80. */
static inline uint64_t word_between(uint64_t word, uint8_t low, uint8_t high)
{
    const uint64_t ascii = word & WORD_OF(0x7f);
    return (ascii + WORD_OF(0x80 - low)) & ~(ascii + WORD_OF(0x7f - high)) & ~word & WORD_OF(0x80);
}

/* Copies `letters` to `target`, flipping the case of the 26 letters from `first` ('a' or 'A') on.
 * word_between sets 0x80 in each such byte, which the shift turns into the case bit 0x20. It works
 * in whole words, so both arrays must be padded like a buffer. */
static inline void word_flip_case(const uint8_t *letters, size_t length, uint8_t first,
                                  uint8_t *target)
{
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        const uint64_t word = word_load(letters + at);
        word_store(target + at,
                   word ^ word_between(word, first, (uint8_t)(first + ('Z' - 'A'))) >> 2);
    }
}
