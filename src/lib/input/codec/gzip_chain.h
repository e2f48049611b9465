/* Inflates one gzip stream on all threads, with no index.
 *
 * Deflate resists that in two ways: nothing marks where a block starts, and a match may copy from
 * the 32 KiB before it, the window. So the compressed bytes are cut into pieces at fixed offsets,
 * and the task for each piece
 *
 * - guesses where its first block starts (gzip_guess.c), and
 * - decodes into 16-bit symbols, after 32,768 markers that stand for the bytes of the unknown
 *   window. A match copies markers like any other symbol, so every symbol of the output is either a
 *   byte or a marker that says which byte of the window belongs there (inflater.c).
 *
 * The chain is the part that goes in order. It has an inflater that knows the true place and the
 * true window. If a piece started just where that inflater stands, the guess was right: the chain
 * resolves the piece's last 32 KiB to get the next window, leaps to where the piece stopped, and
 * leaves the other markers to a second task (gzip_yield.c). A piece that is still at work when the
 * chain reaches it is told the window, and needs no more markers. Wherever no piece starts, the
 * inflater decodes on by itself. So a wrong guess, a stream of stored blocks or a slow pipe costs
 * only time, and every fault is found by that one inflater, at the same place at any -j. */
#pragma once

#include "input/codec/gzip_yield.h"
#include "input/source/options.h"
#include "input/source/tape.h"

enum chain_end {
    CHAIN_GOES_ON,
    CHAIN_AT_END,   /* the input ended between members, as it should */
    CHAIN_AT_OTHER, /* at something that is not gzip */
    CHAIN_CUT,      /* the input ended within a member */
    CHAIN_UNMARKED, /* zeros follow BGZF members where the end marker or more data is due */
    CHAIN_CORRUPT,
};

struct gzip_chain {
    struct task_queue *yields; /* the output, in order; the chain's owner polls and releases them */
    enum chain_end end;        /* what comes after the last yield */
    const char *cause;         /* what is wrong, after CHAIN_CORRUPT */
    bool starved;              /* the chain cannot go on until the tape has more input */
    bool lacks_end_marker;     /* all members so far are BGZF, and the last was not empty */

    struct tape *tape;
    struct source_options options;
    struct inflater inflater;
    uint8_t window[INFLATE_WINDOW];
    size_t history;      /* how many bytes at the window's end belong to the current member */
    struct buffer input; /* for the inflater; it ends at the tape's position */
    bool in_bgzf;
    bool only_bgzf;

    struct task_queue *pieces;
    uint64_t next_piece;
    size_t piece_size;
    unsigned misses;      /* wrong guesses in a row */
    uint64_t alone_until; /* after repeated misses, no piece is submitted before this offset */
};

/* `chain` must be zeroed, and a member must start at the tape's position. The caller keeps
 * ownership of the tape. */
void gzip_chain_start(struct gzip_chain *chain, struct tape *tape, struct source_options options,
                      bool bgzf);
void gzip_chain_free(struct gzip_chain *chain);

/* Submits pieces and produces yields for as long as it can. It never waits for a task, and waits
 * for a pipe for a few milliseconds at most. */
void gzip_chain_advance(struct gzip_chain *chain);

/* The offset of the first compressed byte that has not been consumed entirely. */
static inline uint64_t gzip_chain_offset(const struct gzip_chain *chain)
{
    return chain->inflater.place.bit / 8;
}
