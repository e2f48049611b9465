/* Converts records between BAM and SAM, with every field and tag. The parsers check little more
 * than the read, so the other fields may still be malformed. Each function returns NULL on success.
 * Otherwise it returns a description of the flaw, and may have appended part of the record. */
#pragma once

#include "input/format/sam_header.h"
#include "input/format/sam_record.h"

const char *bam_append_as_sam(const struct bam_record *record, const struct sam_header *header,
                              struct buffer *out);
const char *sam_append_as_bam(const struct sam_record *record, const struct sam_header *header,
                              struct buffer *out);

/* BAM's CIGAR field holds at most BAM_MOST_CIGAR_OPS ops. A longer CIGAR goes into a CG tag, and
 * the field gets a placeholder of two ops: a soft clip of the whole read, and a skip of the
 * reference letters that the alignment covers. */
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
