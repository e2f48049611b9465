/* The index file, as docs/index-format.md describes it. Every release must open every version that
 * was ever written. The structs match the file byte for byte, since only little-endian machines are
 * supported. */
#pragma once

#include <stdint.h>

enum {
    INDEX_VERSION = 1,
    INDEX_PAGE = 4096, /* bytes of contents in a page; a CRC-32 follows them */
    INDEX_STORED_PAGE = INDEX_PAGE + 4,
    INDEX_ALIGNMENT = 64, /* of every section, so no item lies across two pages */
    INDEX_BLOCK_ROWS = 128,
    INDEX_SAMPLE_RATE = 8,
    INDEX_LONGEST_SEED = 128, /* each part also sorts this many letters of the next */
    INDEX_RUN_BITS = 24,
};

#define INDEX_END_MARK 0x444e455847443e3eU
#define INDEX_CIRCULAR ((uint64_t)1 << 63)

struct stored_start {
    char magic[8];
    uint32_t version;
};

/* The last bytes of the last page. Offsets count contents, without the checksums. */
struct stored_end {
    uint64_t letters; /* with a newline after each record */
    uint64_t record_count;
    uint64_t circular_count;
    uint64_t records;
    uint64_t names;
    uint64_t part_count;
    uint64_t parts;
    uint64_t size;
    uint64_t mark;
};

/* Entry 0 stands before the first record, and its name is that of the file that was indexed. */
struct stored_record {
    uint64_t end; /* the text position just past the record's newline */
    /* Where its name ends among the names, plus INDEX_CIRCULAR if it is circular. */
    uint64_t name_end;
};

struct stored_part {
    uint64_t start;
    uint64_t letters;
    uint64_t sorted;      /* `letters` plus up to INDEX_LONGEST_SEED of the next part's */
    uint64_t fourth_base; /* 'T' or 'U': the letter that code 3 stands for */
    uint64_t packed;
    uint64_t runs;
    uint64_t run_count;
    uint64_t blocks;
    uint64_t samples;
    uint64_t whole_row;     /* the row of the suffix at 0, which has no letter before it */
    uint64_t first_rows[4]; /* the first row that starts with each base */
};

/* A run of one letter that the two-bit codes cannot express. */
struct stored_run {
    uint32_t start;
    uint32_t length_and_letter; /* the letter is in the top byte */
};

/* 128 rows of the Burrows-Wheeler transform, with counts of the earlier rows, in one cache line. */
struct stored_block {
    uint32_t before[4]; /* how many earlier rows are sampled, and how many hold C, G and T */
    uint64_t low_bits[2];
    uint64_t high_bits[2];
    uint64_t sampled[2];
};

_Static_assert(sizeof(struct stored_block) == INDEX_ALIGNMENT, "a block is a cache line");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the file is little-endian");
