/* Finds the hits of a chunk. It runs the plan, and applies the rules that are the same for every
 * engine: windows, translation, whole words, amplicons and circular records. */
#pragma once

#include "engine/plan.h"
#include "match/amplicon.h"
#include "match/hit_range.h"
#include "match/record_ends.h"
#include "match/translation.h"

enum circles {
    CIRCLES_MARKED, /* only records that GenBank or EMBL marks as circular */
    CIRCLES_ALL,
    CIRCLES_NONE,
};

/* What to look for in one input. All threads share it, and it does not change. */
struct matcher {
    struct hit_legend legend; /* if it has primer pairs, the hits are amplicons */
    /* Either `plan` or `framing` is set, unless the legend's query is NULL, in which case there are
     * no hits. */
    const struct plan *plan;
    const struct framing *framing;
    const struct translation *translation; /* NULL without --translate */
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

/* Returns an offset, at or after `offset`, at which the chunk can be divided into two parts that
 * are searched independently. */
size_t matcher_next_stop(const struct matcher *matcher, const struct chunk *chunk, size_t offset);

/* The search of one part of a chunk. Its hits come a range at a time, to bound memory. To begin,
 * set `matcher`, `circular`, `end`, `range.chunk`, and `range.to` to the start of the part. Zero
 * the other fields, except that `hits` may keep its memory from an earlier search. */
struct finding {
    const struct matcher *matcher;
    bool circular; /* what matcher_lay_out returned for the chunk */
    size_t end;
    bool record_by_record; /* set once a regex fails, so that earlier records keep their hits */
    struct hit_range range;
    struct hit_list hits; /* owns the memory that `range.hits` points to */
};

/* One thread's working memory. It keeps one scratch per alphabet, so all the matchers that it is
 * used with must have the same plan or framing for a given alphabet. */
struct finder;

struct finder *finder_create(size_t most_hit_bytes);
void finder_free(struct finder *finder);

/* Replaces `finding->range` with the next range and its hits. The search is done once the range's
 * `to` equals `end`. Successive calls may use different threads' finders. */
bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault);
