/* The interface of a search algorithm. An engine is compiled once into read-only state; each
 * thread brings its own scratch. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/fault.h"
#include "engine/hit.h"
#include "engine/query.h"
#include "simd/simd.h"

/* Asks for every hit that starts in [from, to). No hit contains a newline, and the engine treats
 * both ends of the text as ends of records. It may read any of the text, and BUFFER_PADDING bytes
 * after it, but its work must be proportional to the range, and not to the whole text. */
struct scan {
    const uint8_t *text;
    size_t length;
    size_t from;
    size_t to;
    size_t period; /* if not 0, the text repeats one circular record, which starts at `origin` */
    size_t origin;
    bool lines;          /* the records are lines of text, where a regex's empty match counts */
    bool first_hit_only; /* the engine may leave out all but the first hit of each record */
};

struct engine {
    const char *name;

    /* Why the engine cannot serve the query, or NULL if it can. */
    const char *(*refusal)(const struct query *query);

    /* The query outlives the state. Returns NULL on a fault. */
    void *(*compile)(const struct query *query, const struct simd_kernels *kernels,
                     struct fault *fault);
    void (*free_state)(void *state);

    /* Both NULL if the engine needs no scratch. */
    void *(*create_scratch)(const void *state);
    void (*free_scratch)(void *scratch);

    /* Appends hits in any order, repeats allowed, and may stop once the list has overflowed. */
    bool (*scan)(const void *state, void *scratch, const struct scan *scan, struct hit_list *hits,
                 struct fault *fault);

    /* As `scan`, but only for the query's needle at `index`. An engine needs this in order to work
     * behind a filter, and otherwise may leave it NULL. */
    void (*scan_needle)(const void *state, void *scratch, size_t index, const struct scan *scan,
                        struct hit_list *hits);
};

extern const struct engine engine_naive;
extern const struct engine engine_boyer_moore;
extern const struct engine engine_aho_corasick;
extern const struct engine engine_kangaroo;
extern const struct engine engine_fitting;
extern const struct engine engine_pcre2;
extern const struct engine engine_dfa;
extern const struct engine engine_kmp;
extern const struct engine engine_z;
extern const struct engine engine_rabin_karp;
extern const struct engine engine_kmer;
extern const struct engine engine_seed;
extern const struct engine engine_motif; /* for needles that are motifs, and for no others */

/* The engines that --engine can name, ending in NULL. */
extern const struct engine *const engine_list[];

/* NULL if there is none of that name. */
const struct engine *engine_find(const char *name);

/* The general engine for deciding a filter's candidates: fitting with gaps, and kangaroo
 * without. */
const struct engine *engine_for_errors(const struct query *query);
