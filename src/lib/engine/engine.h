/* The interface of a search algorithm. An engine is compiled once into read-only state; each
 * thread brings its own scratch. */
#pragma once

#include "base/fault.h"
#include "base/memory.h"
#include "base/sizes.h"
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

/* The first member of every engine's state. */
struct engine_state {
    const struct engine *engine;
    const struct query *query;
    const struct simd_kernels *kernels;
    void **tables; /* by needle, if the engine has `build_table` */
};

/* An engine needs a name, a refusal, and `scan` or `scan_needle`. The rest may be left out. */
struct engine {
    const char *name;

    /* Why the engine cannot serve the query, or NULL if it can. */
    const char *(*refusal)(const struct query *query);

    /* Returns what the engine keeps for one needle, as a single allocation. */
    void *(*build_table)(const struct letter_rule *rule, const struct needle *needle);

    /* The state and the scratch start zeroed. A `release` frees what they hold, not themselves. */
    size_t state_size;
    bool (*compile)(void *state, struct fault *fault);
    void (*release)(void *state);
    size_t scratch_size;
    void (*prepare_scratch)(const void *state, void *scratch);
    void (*release_scratch)(void *scratch);

    /* As engine_scan. Without it, each needle is scanned for in turn. */
    bool (*scan)(const void *state, void *scratch, const struct scan *scan, struct hit_list *hits,
                 struct fault *fault);

    /* The same for the query's needle at `index`. An engine needs this to work behind a filter. */
    void (*scan_needle)(const struct engine_state *state, void *scratch, size_t index,
                        const struct scan *scan, struct hit_list *hits);
};

extern const struct engine engine_naive, engine_boyer_moore, engine_aho_corasick, engine_kangaroo,
    engine_fitting, engine_pcre2, engine_dfa, engine_kmp, engine_z, engine_rabin_karp, engine_kmer;
extern const struct engine engine_motif; /* for needles that are motifs, and for no others */
extern const struct engine
    engine_seed; /* only a name, for which the planner forces a seed filter */

/* The engines that --engine can name, ending in NULL. */
extern const struct engine *const engine_list[];

/* NULL if there is none of that name. */
const struct engine *engine_find(const char *name);

/* The general engine for deciding a filter's candidates: fitting with gaps, and kangaroo
 * without. */
const struct engine *engine_for_errors(const struct query *query);

/* The query must outlive the state. Returns NULL on a fault, which only a regex can give. */
struct engine_state *engine_compile(const struct engine *engine, const struct query *query,
                                    const struct simd_kernels *kernels, struct fault *fault);
void *engine_scratch_create(const struct engine_state *state);

/* Both accept NULL for what they free. */
void engine_free(struct engine_state *state);
void engine_scratch_free(const struct engine_state *state, void *scratch);

/* Appends hits in any order, repeats allowed, and may stop once the list has overflowed. */
bool engine_scan(const struct engine_state *state, void *scratch, const struct scan *scan,
                 struct hit_list *hits, struct fault *fault);

/* The rest is for the engines themselves. */

const char *engine_refuse_regex(const struct query *query);
const char *engine_refuse_inexact(const struct query *query);
const char *engine_refuse_all_but_plain(const struct query *query);

/* The end of the scan's range, lowered so that every start has `length` letters of text ahead. */
static inline size_t engine_starts_end(const struct scan *scan, size_t length)
{
    return size_min(scan->to, size_sub_or_zero(scan->length + 1, length));
}

/* The bits to ignore when comparing eight letters as one word. The case bit can be ignored only in
 * dna, where a needle is sure to hold nothing but letters. */
static inline uint64_t engine_case_bits(const struct letter_rule *rule)
{
    return rule->options.alphabet == ALPHABET_DNA ? 0x2020202020202020U : 0;
}

static inline void engine_add_exact(const struct needle *needle, size_t start,
                                    struct hit_list *hits)
{
    hit_list_add(hits, hit_of(start, start + needle->length, needle->id, 0));
}

/* Adds the hit at `start` if there is one. The needle may be degenerate, or too long to fit. */
void engine_check_exact(const struct letter_rule *rule, const struct needle *needle,
                        const struct scan *scan, size_t start, struct hit_list *hits);

/* A compressed alphabet: the plain letters in use are numbered from 1, and class 0 holds every byte
 * that matches none of them. It starts as all zeros. */
struct letter_classes {
    uint8_t of_byte[256];
    uint8_t highest;
};

void letter_classes_add(struct letter_classes *classes, const struct letter_rule *rule,
                        const uint8_t *letters, size_t length);
