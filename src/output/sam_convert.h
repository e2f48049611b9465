/* Turns a record of BAM into one of SAM, and back, with every field and tag. The record has passed
 * its parser, which looks at no more than the read. So each returns what is wrong with the rest,
 * or NULL, and may then have appended part of it. */
#pragma once

#include "input/format/sam_header.h"
#include "input/format/sam_record.h"

const char *bam_append_as_sam(const struct bam_record *record, const struct sam_header *header,
                              struct buffer *out);
const char *sam_append_as_bam(const struct sam_record *record, const struct sam_header *header,
                              struct buffer *out);

/* BAM's field for the CIGAR holds no more ops than this. A longer one goes into a CG tag, and the
 * field then clips the whole read and skips the reference. */
enum {
    BAM_MOST_CIGAR_OPS = UINT16_MAX,
    BAM_OP_SKIP = 3,
    BAM_OP_CLIP = 4,
};

/* The size of a number of that type in a tag, or 0 if it is no such type. */
static inline size_t bam_number_size(uint8_t type)
{
    return type == 'c' || type == 'C'                  ? 1
           : type == 's' || type == 'S'                ? 2
           : type == 'i' || type == 'I' || type == 'f' ? 4
                                                       : 0;
}
