/* Inflates one gzip stream on all threads, with no index.
 *
 * Deflate resists that in two ways: nothing marks where a block starts, and a match may copy from
 * the 32 KiB before it, the window. So the compressed bytes are cut into pieces at fixed offsets,
 * and the task for each piece
 *
 * - guesses where its first block starts (gzip_guess.c), and
 * - decodes into 16-bit symbols, after 32,768 markers that stand for the unknown window. A match
 *   copies markers like any other symbol, so each ends up naming the window's byte that it is.
 *
 * The chain is the part that goes in order. It has an inflater that knows the true place and the
 * true window. If a piece started just where that inflater stands, the guess was right: the chain
 * resolves the piece's last 32 KiB to get the next window, leaps to where the piece stopped, and
 * leaves the other markers to a second task (gzip_yield.c). A piece that is still at work when the
 * chain reaches it is told the window, and needs no more markers. Wherever no piece starts, the
 * inflater decodes on by itself. So a wrong guess, a stream of stored blocks or a slow pipe costs
 * time, and every fault is found by that one inflater, at the same place for any number of threads.
 */
#pragma once

#include "input/codec/gzip_yield.h"
#include "input/source/options.h"
#include "input/source/tape.h"

enum chain_end {
    CHAIN_GOES_ON,
    CHAIN_AT_END,   /* of the input, between members */
    CHAIN_AT_OTHER, /* at something that is not gzip */
    CHAIN_CUT,
    CHAIN_UNMARKED, /* zeros in place of the rest of a BGZF file */
    CHAIN_CORRUPT,
};

struct gzip_chain {
    struct task_queue *yields; /* for the owner to take */
    enum chain_end end;        /* what comes after the last yield */
    const char *cause;         /* of CHAIN_CORRUPT */
    bool starved;              /* it cannot go on until the tape has more */
    bool lacks_end_marker;     /* all members so far are BGZF, and the last was not empty */

    struct tape *tape;
    struct source_options options;
    struct inflater inflater;
    uint8_t window[INFLATE_WINDOW];
    size_t history;      /* how much of the window's end belongs to the open member */
    struct buffer input; /* for the inflater; it ends at the tape's position */
    bool in_bgzf;
    bool only_bgzf;

    struct task_queue *pieces;
    uint64_t next_piece;
    size_t piece_size;
    unsigned misses;      /* wrong guesses in a row */
    uint64_t alone_until; /* after several, the inflater gets no help up to here */
};

/* `chain` is zeroed, and a member starts at the tape's position. The tape stays the caller's. */
void gzip_chain_start(struct gzip_chain *chain, struct tape *tape, struct source_options options,
                      bool bgzf);
void gzip_chain_free(struct gzip_chain *chain);

/* Does what can be done without waiting for a task, or for long for a pipe. */
void gzip_chain_advance(struct gzip_chain *chain);

/* The first byte of the compressed stream that has not been used whole. */
static inline uint64_t gzip_chain_offset(const struct gzip_chain *chain)
{
    return chain->inflater.place.bit / 8;
}
