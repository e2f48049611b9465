/* Kinds of pattern, behind one interface. A kind compiles patterns into a matcher, finds the hits
 * of a range of a chunk with it, and resolves a hit that is to be shown. Nothing outside the kind's
 * own file asks which kind it has. docs/architecture.md tells how to add one. */
#pragma once

#include "engine/engine.h"
#include "input/chunk.h"
#include "match/resolved_hit.h"

struct cutter;

struct amplicon_sizes {
    uint64_t shortest;
    uint64_t longest;
};

/* The options that decide where a pattern matches. */
struct match_rules {
    struct letter_options letters;
    struct match_options match;
    struct amplicon_sizes amplicon; /* all zeros without --amplicon */
    unsigned genetic_code;          /* 0 without --translate */
    const struct engine *engine;    /* NULL to let the planner choose */
};

struct match_request {
    const struct pattern_set *patterns; /* must outlive the matcher */
    struct match_rules rules;
    const struct simd_kernels *kernels;
    uint64_t expected_letters;  /* weighs set-up against scanning; 0 if unknown */
    struct buffer *explanation; /* NULL, or where to append the plan for --explain */
};

/* A scan of a chunk's letters. */
struct chunk_scan {
    const struct chunk *chunk;
    struct scan scan;
    bool exact_suffices;    /* a record that has exact hits needs no others */
    struct hit_list *parts; /* where a kind that joins pieces appends them */
};

/* Compiled patterns. All threads share a matcher, and it does not change. It is the first member of
 * the kind's own struct. */
struct matcher {
    const struct kind *kind;
    enum alphabet alphabet;
    const struct pattern_set *names; /* what hits are credited to */
    const uint32_t *name_indexes;    /* by a hit's pattern; NULL if that is itself the index */
    /* The needles that hits are of, which tell how they rank. NULL if hits are joined from pieces.
     */
    const struct query *query;
    unsigned width;  /* the input's letters for each of a pattern's */
    bool has_errors; /* hits may differ in their errors */

    size_t margin;            /* how far from its start a hit can depend on letters */
    size_t preferred_letters; /* per scan, for full speed */
    /* A hit depends on those before it, as a regex's does. A scan must then start and end at the
     * ends of records, or where the cutter allows if there is one. */
    bool chained;
    const struct cutter *cutter;
    size_t short_circle; /* a circular record below this length needs the scan's `period` */

    /* If set, every hit starts where one of these needles may, so an index can skip the rest. */
    const struct query *seeds;
};

struct kind {
    /* Returns NULL on a fault. */
    struct matcher *(*compile)(const struct match_request *request, struct fault *fault);
    void (*free)(struct matcher *matcher);
    /* One thread's working memory. */
    void *(*create_scratch)(const struct matcher *matcher);
    void (*free_scratch)(const struct matcher *matcher, void *scratch);

    /* Replaces `hits` with those that start in the scan's range, sorted, unless the list overflows.
     */
    bool (*find)(const struct matcher *matcher, void *scratch, struct chunk_scan request,
                 struct hit_list *hits, struct fault *fault);

    /* Completes a hit whose positions, name and letters are set. `parts` are those that `find` gave
     * it. The alignment and the parts are wanted only if `aligns`. */
    void (*resolve)(const struct matcher *matcher, struct resolver *resolver, const struct hit *hit,
                    const struct hit *parts, bool aligns, struct resolved_hit *resolved);

    /* The fast paths that it offers. A kind that leaves these unset is never asked for one. */
    struct {
        bool first_hit;   /* it heeds the scan's `first_hit_only` */
        bool exact_first; /* it heeds `exact_suffices` */
        bool as_found;    /* `resolve` has nothing to do unless it aligns */
    } offers;
};

extern const struct kind kind_plain;
extern const struct kind kind_motif;
extern const struct kind kind_regex;
extern const struct kind kind_translated;
extern const struct kind kind_amplicon;

/* The first of kind_plain, kind_motif and kind_regex that takes all of these patterns. */
const struct kind *kind_of_patterns(const struct pattern_set *patterns);

/* As kind_plain's `compile`, for a query that the caller builds and keeps. The request's patterns,
 * letters and match options are not used. */
struct matcher *needles_compile_query(const struct query *query,
                                      const struct match_request *request, struct fault *fault);

static inline void matcher_free(struct matcher *matcher)
{
    if (matcher != NULL)
        matcher->kind->free(matcher);
}

/* The index in `names` that the hit is credited to. */
static inline uint32_t matcher_name_index(const struct matcher *matcher, const struct hit *hit)
{
    return matcher->name_indexes != NULL ? matcher->name_indexes[hit_pattern(hit)]
                                         : hit_pattern(hit);
}
