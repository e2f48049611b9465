/* The task that inflates a piece of a gzip stream, from a start that it guesses. */
#pragma once

#include <stdatomic.h>

#include "base/pool.h"
#include "input/codec/inflater.h"
#include "input/source/tape.h"

/* The true state of the stream, which the chain knows once everything before a piece is
 * inflated. */
struct gzip_truth {
    struct inflate_place place;
    size_t history; /* how many bytes at the window's end belong to the current member */
    struct symbol_meanings meanings;
};

struct gzip_piece {
    /* The piece looks for its start in [view.from, to). It decodes on past `to`, up to the first
     * place where the next piece could start, or to the end of the view. */
    struct tape_view view;
    uint64_t to;
    /* The piece stops after this much output, which bounds memory at any compression ratio. The
     * chain inflates the rest by itself. The limit must be the same for all pieces of a stream,
     * since their buffers are reused. */
    size_t most_symbols;
    bool bgzf; /* take only whole BGZF members, which give plain bytes and are checked here */

    /* The chain may fill `truth` while the task runs, and then sets `told`. Decoding to 16-bit
     * symbols costs more, so the task then resolves the markers that it has and goes on in
     * bytes. */
    atomic_bool told;
    struct gzip_truth truth;

    bool found; /* a start was found, and something after it could be decoded */
    struct inflate_place start;
    struct inflater inflater; /* says where the piece stopped; the chain sets its kernels */
    struct inflate_flow flow; /* the extent of the output, and the members that were met */
    struct buffer symbols;    /* 16-bit output, after a window of markers */
    struct buffer bytes;      /* or byte output: after a copy of the window, except for BGZF */
    struct buffer member_ends;

    struct buffer input;
    void *library;
};

extern const struct task_kind gzip_piece_kind;

/* Whether the piece's output is the stream's true continuation: the piece started at `place`, and
 * no match reached back further than the `history` bytes that exist there. */
bool gzip_piece_starts_at(const struct gzip_piece *piece, const struct inflate_place *place,
                          size_t history);
