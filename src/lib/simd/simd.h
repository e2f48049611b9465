/* The vector kernels of one instruction set. Every kernel may read, and where it writes may
 * overwrite, up to BUFFER_PADDING bytes past the end of what it is given. */
#pragma once

#include "base/fault.h"
#include "base/span.h"
#include "simd/inflate_tables.h"

enum {
    SIMD_BLOCK = 64,       /* bytes per word of a plane, and columns per tile */
    SIMD_MOST_WORDS = 8,   /* in the widest vector */
    SIMD_PROBE_GROUP = 4,  /* exact probes come in multiples of this */
    SIMD_COUNT_GROUP = 8,  /* probes with mismatches come in multiples of this */
    SIMD_ROW_GROUP = 4,    /* rows of the edit matrix come in multiples of this */
    SIMD_COLUMN_GROUP = 8, /* columns of a tile that share one answer */
    SIMD_SCORE_BITS = 24,  /* the most bits of a bit-sliced counter */
    SIMD_MOST_PLANES = 256,
    SIMD_MOST_PROGRAM_PLANES = 512,
    SIMD_MOST_LANES = 32, /* 16-bit lanes in the widest vector */

    /* A rank in a 16-bit lane has, from the bottom, 6 bits for a diagonal, 4 for gap letters and 6
     * for the cost. The highest cost, 63, is kept for forbidden moves. */
    SIMD_MOST_DIAGONALS = 64,
    SIMD_COST_SHIFT = 10,
    SIMD_MOST_COST = 62,
};

struct letters_copied {
    size_t consumed; /* source bytes before the stop byte, or all of them */
    size_t letters;
    size_t newlines; /* among the bytes consumed */
    bool signs;      /* some of the letters lie outside 'A' to 'z', as an alignment's gaps do */
};

/* A FASTQ record of four lines, whose sequence is letters alone. Offsets count from its '@'. */
struct plain_read {
    size_t header_end; /* before the line end */
    size_t letters;
    size_t length;
};

struct text_survey {
    size_t newlines;
    bool has_return;
    bool has_zero;
};

/* A plane has a bit per byte of text, set where the byte passes the plane's test. The tests are of
 * one of three kinds; `by_code` takes precedence over `by_nibble`. */
struct plane_tests {
    size_t count;
    /* By nibble: plane i is bit 7 - i % 8 of nibbles[i / 8][low four bits of an ASCII byte]. */
    bool by_nibble;
    uint8_t nibbles[2][16];
    /* By code: the top two bits of that entry of nibbles[0] are the byte's code, and plane i is set
     * where the code is in code_sets[i]. The first two sets must be just code 0 and just code 1. */
    bool by_code;
    uint8_t code_sets[16];
    /* Otherwise, plane i is set where (byte | ignored_bits) equals bytes[i]. */
    uint8_t ignored_bits;
    uint8_t bytes[SIMD_MOST_PLANES];
};

/* One letter of a needle: its plane, moved back by the letter's offset. */
struct plane_probe {
    uint64_t shift; /* below 64 */
    size_t word;    /* from the first word of the first plane */
};

struct probe_call {
    const uint64_t *planes;
    size_t words; /* of starts to try; rounded up to whole vectors */
    const struct plane_probe *probes;
    size_t probe_count;
    uint32_t allowance;
};

/* target = either | mask & source, where the source is read `shift` bits further on. Plane 0 is
 * empty. If it `derives`, the source and the mask are the high and the low bit of a code, and the
 * target is set where that code is one of `codes`. */
struct plane_operation {
    uint16_t target;
    uint16_t either;
    uint16_t mask;
    uint16_t source;
    int16_t shift;
    bool derives;
    uint8_t codes;
};

/* A set of bytes. Without a table, it has those for which (byte | ignored_bits) equals `byte`. With
 * one, it has each ASCII byte for which bit `byte >> 4` is set in nibbles[byte & 15]. */
struct byte_test {
    uint8_t nibbles[16];
    uint8_t byte;
    uint8_t ignored_bits;
    bool by_table;
    bool inverted; /* the set is all the other bytes */
};

/* A test of the byte that lies `offset` after a place. */
struct letter_test {
    struct byte_test bytes;
    int8_t offset;
};

/* Bit i of the planes stands for text[i]. The text is read only near the bits of the source. */
struct letter_call {
    const struct letter_test *tests;
    bool paired; /* there are two tests, neither by table nor inverted; only for test_letters */
    const uint8_t *text;
    const uint64_t *source;
    uint64_t *target;
    size_t words; /* rounded up to whole vectors, in the direction of the work */
    int shift;    /* the source is read this many bits further on */
};

/* Each bit of a vector is a lane that walks its own stretch of the text. Lane `bit * words + word`
 * starts at `first + lane * stride`; what lies past `length` is noise. */
struct lane_layout {
    const uint8_t *text;
    size_t length;
    size_t first;
    size_t stride;
};

struct edit_call {
    const uint64_t *tile;       /* a vector per column, SIMD_BLOCK columns per plane */
    const uint16_t *row_planes; /* the plane of each letter of the needle */
    size_t rows;
    uint32_t allowance;
    size_t columns;  /* a multiple of SIMD_COLUMN_GROUP */
    bool first_tile; /* start the state afresh */
    uint64_t *state; /* 2 * rows + SIMD_SCORE_BITS aligned vectors, kept from tile to tile */
};

/* Each word of a plane has 64 letters of text in a row. */
struct starts_call {
    const uint64_t *planes;     /* a vector per plane */
    const uint16_t *row_planes; /* the plane of each letter of the needle */
    size_t rows;                /* under SIMD_BLOCK */
    uint32_t allowance;
};

/* Each lane has a needle and some text. A letter of the text is a single bit, for its class, or 0
 * for a newline. A letter of the needle has the bits of all the classes that it matches. */
struct fitting_call {
    const uint16_t *text; /* a vector for each of length + diagonals - 1 letters */
    const uint16_t *rows; /* a vector for each letter of the needles */
    size_t length;
    size_t diagonals; /* on diagonal i, a stretch starts at letter i, and ends at i + length */
    size_t gaps;      /* under 16; ends on this many diagonals at either side are left out */
    size_t exact_head;
    size_t exact_tail;
    uint32_t allowance;
    uint32_t substitution_cost;
    uint32_t gap_cost;
};

/* By lane, a summary of the best stretch at each end, counting only those within the allowance.
 * `first_start` and `last_start` are the lowest and the highest diagonal on which they start. */
struct fitting_result {
    /* The least rank, with its end's diagonal in the low bits. It is all ones if there is no
     * stretch. */
    uint16_t best[SIMD_MOST_LANES];
    uint16_t first_start[SIMD_MOST_LANES];
    uint16_t last_start[SIMD_MOST_LANES];
};

/* `count` pairs of a guide's core and the text to compare it with, each packed into a word. Both
 * arrays must be padded to whole vectors. */
struct core_call {
    const uint64_t *cores;
    const uint64_t *letters;
    size_t count;
    unsigned length;
    unsigned gaps;      /* length + gaps is at most 32 */
    unsigned allowance; /* less than the length */
};

/* A key is up to 64 bits of packed text. It hashes to two bits of one word of a bitmap. */
struct key_shape {
    uint32_t low_mask;
    uint32_t high_mask;
    unsigned stride_bits; /* from one key to the next: 2, 4, 8, 16 or 32 */
    /* hash >> word_shift is the word; at least 10, to leave bits for key_bits */
    unsigned word_shift;
};

#define KEY_LOW_FACTOR 0x9e3779b1U
#define KEY_HIGH_FACTOR 0x85ebca6bU

static inline uint32_t key_hash(uint64_t key)
{
    return (uint32_t)key * KEY_LOW_FACTOR + (uint32_t)(key >> 32) * KEY_HIGH_FACTOR;
}

static inline uint32_t key_bits(uint32_t hash, unsigned word_shift)
{
    return 1U << (hash >> (word_shift - 5) & 31) | 1U << (hash >> (word_shift - 10) & 31);
}

struct simd_kernels {
    const char *name;
    size_t words; /* 64-bit words per vector */
    size_t lanes; /* 16-bit lanes per vector */

    /* Copies bytes up to the first '>', ';', '#', '@' or NUL. It leaves out white space, control
     * characters, digits and bytes that are not ASCII. */
    void (*copy_letters)(const uint8_t *source, size_t length, uint8_t *target,
                         struct letters_copied *result);

    /* Takes up to `most` records, for as long as they are whole and plain, and returns how many. It
     * copies the letters of each, and a newline. */
    size_t (*copy_plain_reads)(const uint8_t *source, size_t length, uint8_t *target,
                               struct plain_read *reads, size_t most);
    void (*survey_text)(const uint8_t *bytes, size_t length, struct text_survey *survey);
    size_t (*count_byte)(const uint8_t *bytes, size_t length, uint8_t wanted);

    /* Fills `words` words of each plane, and noise up to a whole vector; planes lie `stride` words
     * apart. */
    void (*build_planes)(const uint8_t *text, size_t words, const struct plane_tests *tests,
                         uint64_t *planes, size_t stride);

    /* These list in order the starts at which no probe fails, or at most `allowance` do, and return
     * how many there are. They may write up to SIMD_BLOCK entries past that number. */
    size_t (*probe_exact)(const struct probe_call *call, uint32_t *starts);
    size_t (*probe_mismatches)(const struct probe_call *call, uint32_t *starts);

    /* Fills an aligned tile with each lane's next SIMD_BLOCK letters. */
    void (*build_tile)(const struct lane_layout *layout, const struct plane_tests *tests,
                       uint64_t *tile);

    /* Writes a vector per group of columns: the lanes where the needle ended within its allowance
     * of edits. Returns whether there was any. */
    bool (*advance_edits)(const struct edit_call *call, uint64_t *ends);

    /* Fills a vector per plane. Its word i has the letters from `first + i * stride` on. */
    void (*build_words)(const struct lane_layout *layout, const struct plane_tests *tests,
                        uint64_t *planes);

    /* Writes a vector with a bit for each letter at which the needle starts within its allowance of
     * edits, and ends before the word does. Returns whether there is any. */
    bool (*mark_starts)(const struct starts_call *call, uint64_t *starts);

    /* For each pair, writes 1 if the core is within the allowance of edits of some prefix of its
     * text, and else 0. */
    void (*fit_cores)(const struct core_call *call, uint64_t *fits);

    void (*fit_lanes)(const struct fitting_call *call, struct fitting_result *result);

    /* As fit_lanes, but the lanes share one needle and one text, which have a number for each
     * letter, and lane i holds only the stretches that start at letter `gaps + i`. There are
     * 2 * gaps + 1 diagonals. For each it writes a vector of ranks, with the diagonal in the low
     * bits, and then a vector of each lane's least. The vectors lie SIMD_MOST_LANES apart. */
    void (*rank_stretches)(const struct fitting_call *call, uint16_t *ranks);

    /* Sets a bit for each byte that is not A, C, G or T, in either case. */
    void (*mark_odd_bases)(const uint8_t *text, size_t words, uint64_t *odd);

    /* Packs `blocks` * SIMD_BLOCK letters at two bits each. A byte's low four bits index
     * `codes`. */
    void (*pack_bases)(const uint8_t *text, size_t blocks, const uint8_t codes[16],
                       uint8_t *packed);

    /* Tries `words` times 64 keys, and sets a bit of `found` for each that may be in the bitmap. */
    void (*probe_keys)(const uint8_t *packed, size_t words, const struct key_shape *shape,
                       const uint32_t *bitmap, uint64_t *found);

    /* Runs each operation on `words` words, rounded up to whole vectors. Returns whether the last
     * one set any bit. */
    bool (*run_operations)(const struct plane_operation *operations, size_t count,
                           uint64_t *const *planes, size_t words);

    /* Keeps the bits of the source whose bytes pass the tests. Returns whether there are any. */
    bool (*test_letters)(const struct letter_call *call);

    /* Copies the source, and spreads each of its bits over the adjoining run of bytes that pass the
     * test: to lower positions if the shift is 1, and to higher ones if it is -1. `carry` is the
     * target's bit just before the first that is written. Returns false only if no bit is
     * set. */
    bool (*spread_over_runs)(const struct letter_call *call, bool carry);

    /* Copies the letters in capitals, with T for U. */
    void (*fold_bases)(const uint8_t *letters, size_t length, uint8_t *target);

    /* Writes the reverse complement in capitals, working back from the end of `letters`, and
     * returns how many bytes it did. It stops less than SIMD_BLOCK bytes short of their start, or
     * of the first byte it meets that is not A, C, G, T, N or a newline. The caller must do
     * those. */
    size_t (*reverse_bases)(const uint8_t *letters, size_t length, uint8_t *target);

    /* Decodes a deflate block from `bit` of the input on, until it meets a case that the caller
     * must handle (kernel_inflate.c lists them) or the output's limit. Returns the bit at which it
     * stopped. */
    size_t (*inflate_codes)(const struct inflate_tables *tables, struct span input, size_t bit,
                            struct inflate_output *output);
    /* Turns wide symbols into bytes through `meanings`, which must map each symbol under 256 to
     * itself. Unlike the other kernels, it writes nothing past the end. */
    void (*resolve_symbols)(const uint16_t *symbols, size_t count, const uint8_t *meanings,
                            uint8_t *bytes);
};

/* The named kernels, or for NULL the best that the processor runs. NULL on a fault. */
const struct simd_kernels *simd_select(const char *name, struct fault *fault);

/* The sets that the processor runs, best first; NULL past the last. */
const struct simd_kernels *simd_available(size_t index);
