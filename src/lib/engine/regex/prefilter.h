/* Chooses the starts at which PCRE2 tries a regex. A *candidate* is a start that cannot be ruled
 * out, and a *miss* is a candidate at which PCRE2 finds no match. prefilter.c explains how misses
 * are kept from costing much. */
#pragma once

#include "base/buffer.h"
#include "engine/regex/program.h"

/* Runs a regex's program over some letters, and tells where a match may start. Each thread has its
 * own. It starts as all zeros, and keeps its buffers from scan to scan. */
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

/* What is known of one regex. It is read-only, and shared by the threads. */
struct prefilter {
    struct outline outline;
    /* By strand. Any of them may be empty; `thorough` is, if it would be no better. */
    struct program quick[2];
    struct program thorough[2];
    size_t shortest;
    bool repeated[256]; /* the bytes that an unbounded part may take */
    /* If the regex opens like GA[AT]*, this is the row GA and the letter node [AT]; else the node
     * is 0. */
    struct letter_row before_run;
    uint32_t run_letter;
};

/* NULL if the regex has no outline. `circle` is for the version whose anchors are callouts. */
struct prefilter *prefilter_create(struct span source, enum outline_reading reading, bool circle);
void prefilter_free(struct prefilter *prefilter);

/* The candidates of one regex on one strand. Each thread has its own. */
struct regex_candidates {
    struct starts starts;  /* the caller loads the letters */
    const uint8_t *origin; /* the caller's strand of those letters; each subject lies within it */
    const struct prefilter *prefilter;
    bool minus;
    bool marked;                    /* if not, every start is a candidate */
    const struct program *thorough; /* NULL once there is no better program to run */
    size_t waste;                   /* the cost of the misses so far, in letters */
};

/* One call of PCRE2, which tries the starts in [first, next). To begin, set only `next`. */
struct attempt {
    size_t first;
    size_t next;
    size_t missed; /* how many starts the last attempt had, or 0 to take just one */
};

/* Returns false only if there are none. */
bool prefilter_mark(struct regex_candidates *candidates, const struct prefilter *prefilter,
                    bool minus);

/* The first candidate from `from` on, or more than the subject's length. */
size_t prefilter_first(const struct regex_candidates *candidates, struct span subject, size_t from);

/* Moves to the next attempt. Returns false if there is none. */
bool prefilter_next(const struct regex_candidates *candidates, struct span subject,
                    struct attempt *attempt);

/* Call after an attempt that found no match. */
void prefilter_missed(struct regex_candidates *candidates, struct span subject,
                      struct attempt *attempt);

/* Call after an attempt that reached one of PCRE2's limits. Returns true if that may have been at a
 * start that can be ruled out, and then sets the attempt back. So whether a search fails does not
 * depend on the misses before it. */
bool prefilter_narrow(struct regex_candidates *candidates, struct attempt *attempt);
