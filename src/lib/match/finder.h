/* Finds the hits of a chunk with a matcher of any kind. It bounds their memory, and applies the
 * rules for circular records. */
#pragma once

#include "match/matcher.h"

/* The hits that start in [from, to) of a chunk, sorted. Successive ranges tile what the chunks own,
 * so a record is complete once `to` has passed its newline. */
struct hit_range {
    const struct chunk *chunk;
    const struct hit *hits;
    size_t count;
    size_t from;
    size_t to;
    const struct hit *parts; /* what the hits' `first_part` counts in */
};

/* The part of the range from `from` to `to`. */
struct hit_range hit_range_part(const struct hit_range *range, size_t from, size_t to);

enum circles {
    CIRCLES_MARKED, /* only records that GenBank or EMBL marks as circular */
    CIRCLES_ALL,
    CIRCLES_NONE,
};

/* What to look for in one input. All threads share it, and it does not change. */
struct finder_goal {
    const struct matcher *matcher; /* NULL if there are no patterns, and so no hits */
    enum circles circles;
    size_t flank;        /* letters that are wanted around each hit */
    bool lines;          /* the letters are lines of text, or headers */
    bool first_hit_only; /* later hits of a record may be left out */
    bool exact_suffices; /* a record that has exact hits needs no others */
};

/* The letters that a slice of a record must hold around the range that it owns. */
size_t finder_margin(const struct finder_goal *goal);
/* The number of letters per scan from which the search runs at full speed. */
size_t finder_preferred_letters(const struct finder_goal *goal);
/* NULL unless hits are chained, and records can be cut for them. */
const struct cutter *finder_cutter(const struct finder_goal *goal);

static inline bool finder_is_chained(const struct finder_goal *goal)
{
    return goal->matcher != NULL && goal->matcher->chained;
}

/* Readies a chunk that has just been read, and returns whether it has circular records. */
bool finder_lay_out(const struct finder_goal *goal, struct chunk *chunk);

/* Returns an offset, at or after `offset`, at which the chunk can be divided into two parts that
 * are searched independently. */
size_t finder_next_stop(const struct finder_goal *goal, const struct chunk *chunk, size_t offset);

/* The search of one part of a chunk. Its hits come a range at a time, to bound memory. All zeros
 * before the first finding_begin, and its memory is reused. */
struct finding {
    const struct finder_goal *goal;
    bool circular;
    size_t end;
    bool record_by_record; /* set once a scan fails, so that earlier records keep their hits */
    struct hit_range range;
    struct hit_list hits;
    struct hit_list parts;
};

/* Sets out to find the hits that start in [from, to). `circular` is what finder_lay_out returned.
 */
void finding_begin(struct finding *finding, const struct finder_goal *goal,
                   const struct chunk *chunk, bool circular, size_t from, size_t to);
void finding_free(struct finding *finding);

/* One thread's working memory. It keeps one scratch per alphabet, so it serves only one matcher for
 * each, which must outlive it. */
struct finder;

struct finder *finder_create(size_t most_hit_bytes);
void finder_free(struct finder *finder);

/* Replaces `finding->range` with the next range and its hits. The search is done once the range's
 * `to` equals `end`. Successive calls may use different threads' finders. */
bool finder_next(struct finder *finder, struct finding *finding, struct fault *fault);
