/* The fields of one record of SAM or BAM, as the SAM specification lays them out, and the read
 * that the record holds. */
#pragma once

#include "base/buffer.h"
#include "base/word.h"

enum sam_flag {
    SAM_PAIRED = 0x1,
    SAM_UNMAPPED = 0x4,
    SAM_REVERSED = 0x10,
    SAM_FIRST_MATE = 0x40,
    SAM_SECOND_MATE = 0x80,
    SAM_SECONDARY = 0x100,
    SAM_SUPPLEMENTARY = 0x800,
};

/* A read as it is stored, which is reverse-complemented if it was mapped to the - strand. */
struct sam_read {
    struct span name;
    unsigned flag;
    size_t length;
    bool binary; /* from BAM: letters are four bits each, and qualities count from 0 */
    const uint8_t *letters;
    /* For SAM, NULL if the read has none. For BAM it is never NULL, and the caller must check for
     * BAM_NO_QUALITY. */
    const uint8_t *qualities;
};

/* Whether the record is searched. Each read has one primary record; secondary and supplementary
 * records only repeat its letters, or some of them. */
static inline bool sam_read_counts(const struct sam_read *read)
{
    return read->length > 0 && (read->flag & (SAM_SECONDARY | SAM_SUPPLEMENTARY)) == 0;
}

/* These give the read as it was sequenced. A mate's ID ends in /1 or /2. */
void sam_read_append_id(const struct sam_read *read, struct buffer *out);
void sam_read_append_letters(const struct sam_read *read, struct buffer *out);
void sam_read_append_fastq(const struct sam_read *read, struct buffer *out);

/* BAM's code for a letter; any that is not a nucleotide code is N. */
uint8_t sam_letter_code(uint8_t letter);

enum sam_field {
    SAM_QNAME,
    SAM_FLAG,
    SAM_RNAME,
    SAM_POS,
    SAM_MAPQ,
    SAM_CIGAR,
    SAM_RNEXT,
    SAM_PNEXT,
    SAM_TLEN,
    SAM_SEQ,
    SAM_QUAL,
    SAM_FIELDS,
};

struct sam_record {
    struct sam_read read;
    struct span fields[SAM_FIELDS];
    struct span tags;
};

/* `line` may have its line end. Returns what is wrong with it, or NULL. */
const char *sam_record_parse(struct span line, struct sam_record *record);
bool sam_parse_number(struct span text, int64_t low, int64_t high, int64_t *number);

#define BAM_LETTERS "=ACMGRSVTWYHKDBN"
#define BAM_CIGAR_OPS "MIDNSHP=XB"

enum {
    BAM_FIXED_SIZE = 36, /* bytes of a record before its name, including the size field */
    BAM_NO_QUALITY = 0xff,
};

struct bam_record {
    struct sam_read read;
    int32_t reference;
    int32_t position;
    uint8_t mapping_quality;
    struct span cigar; /* four bytes for each op */
    int32_t mate_reference;
    int32_t mate_position;
    int32_t template_length;
    struct span tags;
};

static inline void bam_append(struct buffer *out, uint64_t number, size_t size)
{
    buffer_append(out, &number, size);
}

/* The record's size in bytes, including the field that states it. */
static inline size_t bam_record_size(const uint8_t *bytes)
{
    return (size_t)4 + word_load_part(bytes, 4);
}

/* Reads only the record's fixed part and its name, so `bytes` need hold no more than those. Returns
 * what is wrong with the record, or NULL. */
const char *bam_record_parse(const uint8_t *bytes, size_t reference_count,
                             struct bam_record *record);
