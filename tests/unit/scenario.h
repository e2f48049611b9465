/* Random searches: patterns, options, and records with mutated copies of the patterns planted. */
#pragma once

#include "base/buffer.h"
#include "check.h"
#include "engine/engine.h"

enum scenario_errors {
    SCENARIO_EXACT,
    SCENARIO_MISMATCHES,
    SCENARIO_EDITS,
};

struct scenario_bounds {
    enum scenario_errors errors;
    size_t most_patterns;
    size_t longest_pattern;
    size_t longest_filler;
    bool plain_dna; /* DNA only, with no ambiguity codes in patterns and no letter options */
};

struct scenario {
    struct letter_options letters;
    struct match_options match;
    struct pattern_set patterns;
    struct query *query;
    struct buffer text; /* records, each ending in a newline */
};

void scenario_create(struct scenario *scenario, struct random *random,
                     struct scenario_bounds bounds);
/* A scenario of CRISPR guides in reads: patterns of one length, on one strand, with a protected
 * PAM. */
void scenario_create_guides(struct scenario *scenario, struct random *random);

/* Adds short records, nearly all of which hold a copy of a pattern. */
void scenario_add_reads(struct scenario *scenario, struct random *random, size_t count);

void scenario_free(struct scenario *scenario);

/* Finds the sorted hits of one engine, or of the planner's choice if `engine` is NULL. */
bool scenario_search(const struct query *query, const struct engine *engine,
                     const struct simd_kernels *kernels, const struct scan *scan,
                     struct hit_list *hits);

/* Whether the lists are equal. If not, prints the first difference. */
bool scenario_hits_agree(const struct hit_list *found, const struct hit_list *expected);
