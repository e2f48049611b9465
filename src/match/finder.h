/* The way from a chunk to its hits: the plan, and then the rules that apply to every engine alike
 * (whole words, amplicons, circular records). */
#pragma once

#include "engine/plan.h"
#include "match/amplicon.h"
#include "match/framing.h"
#include "match/hit_range.h"
#include "match/translation.h"

enum circles {
    CIRCLES_MARKED, /* the records that say so are circular */
    CIRCLES_ALL,
    CIRCLES_NONE,
};

/* What to look for in one input. All threads share it, and it does not change. */
struct matcher {
    struct hit_legend legend; /* with pairs, the hits are amplicons */
    /* One of these is set, unless the query is NULL, and then there are no hits. */
    const struct plan *plan;
    const struct framing *framing;
    const struct translation *translation; /* or NULL */
    struct amplicon_limits amplicons;
    enum circles circles;
    size_t flank;        /* letters that are wanted around each hit */
    bool lines;          /* the letters are lines of text, or headers */
    bool first_hit_only; /* later hits of a record may be left out */
    bool exact_suffices; /* a record that has exact hits needs no others */
};

/* The letters that a slice of a record must hold around the range that it owns. */
size_t matcher_margin(const struct matcher *matcher);

/* The number of letters per scan from which the search runs at full speed. */
size_t matcher_preferred_letters(const struct matcher *matcher);

/* NULL unless the query has regexes, and records can be cut for them. */
const struct cutter *matcher_cutter(const struct matcher *matcher);

/* Readies a chunk that has just been read, and returns whether it has circular records. */
bool matcher_lay_out(const struct matcher *matcher, struct chunk *chunk);

/* Where to end a search of the chunk that should end near `offset`, so that another can go on from
 * there on its own. */
size_t matcher_next_stop(const struct matcher *matcher, const struct chunk *chunk, size_t offset);

/* The search of part of a chunk. Its hits come a range at a time, to bound memory. To begin, set
 * `matcher`, `circular`, `end`, and the range's chunk and `to`; zero the rest, but for `hits`. */
struct finding {
    const struct matcher *matcher;
    bool circular; /* as matcher_lay_out said */
    size_t end;
    bool record_by_record; /* a regex failed, and the records before the culprit still count */
    struct hit_range range;
    struct hit_list hits; /* holds the range's */
};

/* One thread's working room. It serves one plan for each alphabet. */
struct finder;

struct finder *finder_create(size_t most_hit_bytes);
void finder_free(struct finder *finder);

/* Moves the range on; the search is done once its `to` is the end. Any thread's finder may go on
 * from another's. */
bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault);
