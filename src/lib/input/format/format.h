/* The formats that can be read, and what becomes of the gaps in their sequences. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum input_format {
    FORMAT_AUTO,
    FORMAT_FASTA,
    FORMAT_FASTQ,
    FORMAT_GENBANK,
    FORMAT_EMBL,
    FORMAT_SAM,
    FORMAT_TEXT,
    FORMAT_BAM, /* always recognised by its magic number, so --input has no word for it */
};

/* The gaps of an alignment: '-', '.' and '~'. Unless gaps are dropped, a hit that spans one is
 * missed. */
enum gap_policy {
    GAPS_KEPT,
    GAPS_NOTED, /* kept, with a note */
    GAPS_DROPPED,
};

static inline bool gaps_is_one(uint8_t byte)
{
    return byte == '-' || byte == '.' || byte == '~';
}
