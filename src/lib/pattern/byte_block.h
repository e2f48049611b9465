/* Sixteen bytes that are compared at once, in the compiler's own vectors. Patterns and cells are
 * too short to be worth a call to a kernel. A comparison gives 0xff for each byte that agrees. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t byte_block __attribute__((vector_size(16)));
typedef uint64_t word_pair __attribute__((vector_size(16)));

static inline byte_block block_load(const uint8_t *bytes)
{
    byte_block block;
    memcpy(&block, bytes, sizeof block);
    return block;
}

/* Capitalises the letters, and garbles all else into bytes that are no letters. */
static inline byte_block block_capitals(byte_block block)
{
    return block & (uint8_t) ~('a' - 'A');
}

static inline bool block_is_acgt(byte_block block)
{
    const word_pair plain =
        (word_pair)((block == 'A') | (block == 'C') | (block == 'G') | (block == 'T'));
    return (plain[0] & plain[1]) == UINT64_MAX;
}
