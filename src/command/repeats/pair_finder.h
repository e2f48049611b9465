/* Maximal matches within one sequence or between two, on either strand, in order of position. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"
#include "engine/query.h"

/* The symbols of a text. The complement of a base is SYMBOL_COUNT minus the base. */
enum symbol {
    SYMBOL_STOP, /* matches nothing, not even itself */
    SYMBOL_A,
    SYMBOL_C,
    SYMBOL_G,
    SYMBOL_T,
    SYMBOL_COUNT,
};

/* `first` and `second` are where the two stretches begin in the symbols as they were given, even
 * for a match on the minus strand. Within one sequence, `first` is before `second`, or equal to it
 * for a stretch that is its own reverse complement. */
struct match {
    uint32_t first;
    uint32_t second;
    uint32_t length;
    bool minus;
};

struct repeat_request {
    bool between;       /* compare two sequences, rather than one with itself */
    size_t second_from; /* if `between`, where the second sequence begins in the symbols */
    enum strands strands;
    uint64_t shortest; /* the least length of a match, or 0 for only the longest matches */
    size_t least_held; /* at least this many pairs may be held at once, however short the text is */
};

/* Returns false to stop. */
typedef bool match_receiver(void *context, const struct match *match);

struct pair_finder;

/* Appends a symbol for each letter: its base, or a stop. */
void pair_finder_encode(struct buffer *symbols, struct span letters);

/* How many symbols will be sorted if `count` are given. The caller must keep this within
 * SUFFIXES_MOST. */
size_t pair_finder_sorted_count(const struct repeat_request *request, size_t count);

/* Takes the symbols over, and empties the buffer. Each sequence is empty or ends in a stop. */
struct pair_finder *pair_finder_create(const struct repeat_request *request,
                                       struct buffer *symbols);

/* Passes each match to `receive`, ordered by first position, then length, then second position,
 * then plus before minus. Returns false if the receiver stopped it. */
bool pair_finder_run(const struct pair_finder *finder, match_receiver *receive, void *context);

void pair_finder_free(struct pair_finder *finder);
