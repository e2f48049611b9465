/* The gaps of an alignment ('-', '.' and '~'), which hide each hit that they fall in. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum gap_policy {
    GAPS_KEPT,
    GAPS_NOTED, /* kept, with a note */
    GAPS_DROPPED,
};

static inline bool gaps_is_one(uint8_t byte)
{
    return byte == '-' || byte == '.' || byte == '~';
}

/* Returns how many letters are left. */
size_t gaps_drop(uint8_t *letters, size_t length);

/* Whether a letter follows a gap. `after_gap` carries over from the record's earlier letters. A
 * final '.' or '-' is a protein's stop as often as a gap, and hides nothing. */
bool gaps_come_before_letter(const uint8_t *letters, size_t length, bool *after_gap);
