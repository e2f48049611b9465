/* Runs a regex's program over some letters, and tells where a match may start. */
#pragma once

#include "base/buffer.h"
#include "engine/regex/program.h"

/* Each thread has its own. It starts as all zeros, and keeps its buffers from scan to scan. */
struct starts {
    const struct simd_kernels *kernels;
    struct span letters;
    bool has_codes;
    struct buffer codes; /* the high plane, then the low one */
    size_t stride;       /* words from one to the other */
    struct buffer planes;
    struct buffer rims;    /* by step, the words of a spread that the next block needs */
    struct buffer margins; /* a copy of a block's letters, with newlines beyond their ends */
    struct buffer marks;
    bool minus;
};

void starts_free(struct starts *starts);

/* Takes the letters, which must be padded like a buffer. Any number of programs can then run on
 * them. Both of their ends count as ends of records. */
void starts_load(struct starts *starts, const struct simd_kernels *kernels, struct span letters);

/* Runs the program on the loaded letters, and returns false only if it marked no start. */
bool starts_mark(struct starts *starts, const struct program *program, bool minus);

/* The first mark in [from, last], or more than `last`. */
static inline size_t starts_next_mark(const uint64_t *marks, size_t from, size_t last)
{
    size_t word = from / 64;
    uint64_t bits = marks[word] & UINT64_MAX << from % 64;
    while (bits == 0 && word < last / 64)
        bits = marks[++word];
    return bits != 0 ? word * 64 + (size_t)__builtin_ctzll(bits) : last + 1;
}

/* Likewise, but `from`, `last` and the result count backward from the last of `length` letters. */
static inline size_t starts_previous_mark(const uint64_t *marks, size_t from, size_t last,
                                          size_t length)
{
    if (from >= length)
        return last + 1;
    size_t word = (length - 1 - from) / 64;
    uint64_t bits = marks[word] & UINT64_MAX >> (63 - (length - 1 - from) % 64);
    while (bits == 0 && word > 0 && word * 64 + last >= length)
        bits = marks[--word];
    return bits != 0 ? length - 1 - (word * 64 + 63 - (size_t)__builtin_clzll(bits)) : last + 1;
}

/* The first marked start in [from, last], or more than `last` if there is none. On the - strand,
 * all three are offsets in the reverse complement, and the place past its end has no mark. */
static inline size_t starts_next(const struct starts *starts, size_t from, size_t last)
{
    const uint64_t *const marks = (const uint64_t *)(const void *)starts->marks.bytes;
    if (from > last)
        return from;
    return starts->minus ? starts_previous_mark(marks, from, last, starts->letters.length)
                         : starts_next_mark(marks, from, last);
}
