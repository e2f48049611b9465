/* The task that inflates a piece of a gzip stream, from a start that it guesses. */
#pragma once

#include "base/pool.h"

#include "input/codec/inflater.h"
#include "input/source/tape.h"
#include <stdatomic.h>

/* Where the stream truly stands, once all before a piece is inflated. */
struct gzip_truth {
    struct inflate_place place;
    size_t history; /* how much of the window's end belongs to the open member */
    struct symbol_meanings meanings;
};

struct gzip_piece {
    /* It starts in [view.from, to), and reads on to the next start or the end of the view. */
    struct tape_view view;
    uint64_t to;
    /* This bounds the memory, whatever the ratio; the rest of such a piece is inflated in order.
     * It is the same for all pieces of a stream. */
    size_t most_symbols;
    bool bgzf; /* it takes whole BGZF members alone, gives bytes, and checks them */

    /* The owner may fill `truth` while the task runs, and then sets this. Markers are dear, so the
     * task resolves those that it has, and goes on in bytes. */
    atomic_bool told;
    struct gzip_truth truth;

    bool found; /* a start, and something after it that decodes */
    struct inflate_place start;
    struct inflater inflater; /* where it stopped; the owner sets its kernels */
    struct inflate_flow flow; /* what it met */
    struct buffer symbols;    /* wide, after a window of markers */
    struct buffer bytes;      /* instead of those; after the window, except for BGZF */
    struct buffer member_ends;

    struct buffer input;
    void *library;
};

extern const struct task_kind gzip_piece_kind;

/* Whether decoding from the piece's start was decoding the stream. */
bool gzip_piece_starts_at(const struct gzip_piece *piece, const struct inflate_place *place,
                          size_t history);
