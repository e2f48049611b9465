/* The task that inflates a piece of a gzip stream, from a start that it guesses. */
#pragma once

#include "base/pool.h"
#include "input/codec/inflater.h"
#include "input/source/tape.h"

struct gzip_piece {
    /* It starts in [view.from, to), and reads on to the next start or the end of the view. */
    struct tape_view view;
    uint64_t to;
    bool bgzf; /* it takes whole BGZF members alone, gives bytes, and checks them */

    bool found; /* a start, and something after it that decodes */
    struct inflate_place start;
    struct inflater inflater; /* where it stopped; the owner sets its kernels */
    struct inflate_flow flow; /* what it met */
    struct buffer symbols;    /* wide, after a window of markers */
    struct buffer bytes;
    struct buffer member_ends;

    struct buffer input;
    void *library;
};

extern const struct task_kind gzip_piece_kind;

/* How many bytes a piece should inflate to, to be worth its start and still stay in the cache. */
size_t gzip_piece_usual_yield(bool bgzf);
