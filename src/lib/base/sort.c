/* A radix sort by bytes, lowest first, that skips each byte in which all the numbers agree. Short
 * lists are sorted by insertion. */
#include "base/sort.h"

#include <string.h>

enum {
    FEWEST_FOR_RADIX = 64,
    DIGITS = 256,
};

static void sort_by_insertion(uint64_t *numbers, size_t count)
{
    for (size_t next = 1; next < count; next++) {
        const uint64_t moved = numbers[next];
        size_t place = next;
        for (; place > 0 && numbers[place - 1] > moved; place--)
            numbers[place] = numbers[place - 1];
        numbers[place] = moved;
    }
}

static void sort_by_digit(const uint64_t *source, uint64_t *target, size_t count, unsigned shift)
{
    size_t places[DIGITS + 1] = {0};
    for (size_t index = 0; index < count; index++)
        places[(source[index] >> shift) % DIGITS + 1]++;
    for (size_t digit = 1; digit < DIGITS; digit++)
        places[digit] += places[digit - 1];
    for (size_t index = 0; index < count; index++)
        target[places[(source[index] >> shift) % DIGITS]++] = source[index];
}

void sort_numbers(uint64_t *numbers, uint64_t *spare, size_t count)
{
    if (count < FEWEST_FOR_RADIX) {
        sort_by_insertion(numbers, count);
        return;
    }
    uint64_t differing = 0;
    for (size_t index = 1; index < count; index++)
        differing |= numbers[index] ^ numbers[0];
    uint64_t *source = numbers;
    for (unsigned shift = 0; shift < 64; shift += 8) {
        if ((differing >> shift) % DIGITS == 0)
            continue;
        uint64_t *const target = source == numbers ? spare : numbers;
        sort_by_digit(source, target, count, shift);
        source = target;
    }
    if (source != numbers)
        memcpy(numbers, source, count * sizeof *numbers);
}
