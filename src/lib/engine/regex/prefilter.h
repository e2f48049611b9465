/* Chooses the starts at which PCRE2 tries a regex. A *candidate* is a start that cannot be ruled
 * out, and a *miss* is a candidate at which PCRE2 finds no match. prefilter.c explains how misses
 * are kept from costing much. */
#pragma once

#include "engine/regex/starts.h"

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
