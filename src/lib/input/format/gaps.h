/* The gaps of an alignment: '-', '.' and '~'. Unless gaps are dropped, a hit that spans one is
 * missed. */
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

/* Removes the gaps in place, and returns how many letters are left. */
size_t gaps_drop(uint8_t *letters, size_t length);

/* Whether any letter follows a gap. `*after_gap` says whether the record's previous letter was a
 * gap, and is updated. Gaps at a record's end do not count: they hide no hit, and a final '.' or
 * '-' often stands for a protein's stop. */
bool gaps_come_before_letter(const uint8_t *letters, size_t length, bool *after_gap);
