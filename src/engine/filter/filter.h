/* The interface of a vector filter. A filter rules out most starts and hands the rest to a
 * verifier. It may pass too much, but never too little. */
#pragma once

#include "base/buffer.h"
#include "engine/filter/seed_shape.h"
#include "engine/filter/site_shape.h"
#include "engine/filter/verifier.h"

struct filter {
    void (*free_state)(void *state);
    void *(*create_scratch)(const void *state);
    void (*free_scratch)(void *scratch);
    void (*apply)(const void *state, void *scratch, struct verifier *verifier);
    void (*describe)(const void *state, struct buffer *text);
};

/* A filter with its read-only state. The query must outlive it. */
struct compiled_filter {
    const struct filter *filter;
    void *state;
    size_t preferred_letters; /* per scan, for full speed; 0 if any number will do */
};

/* Exact and mismatches: a few bit planes, tried once per needle. */
struct compiled_filter probe_filter_compile(const struct query *query,
                                            const struct simd_kernels *kernels);

/* Edits: the first rows of each needle's matrix, in hundreds of stretches of text at once. */
struct compiled_filter edit_filter_compile(const struct query *query,
                                           const struct simd_kernels *kernels);

/* Any of them, for many needles: segments looked up in one table. Every needle must fit the shape.
 * Under --text-iupac it is blind to the hits that hold an ambiguity code. */
struct compiled_filter seed_filter_compile(const struct query *query,
                                           const struct simd_kernels *kernels,
                                           struct seed_shape shape);

/* Guides with mismatches or edits: keys looked up only where their protected end matches. */
struct compiled_filter site_filter_compile(const struct query *query,
                                           const struct simd_kernels *kernels,
                                           const struct site_shape *shape);

/* How many letters of a needle the first two expect to try, on text without repeats. */
size_t probe_filter_letters(const struct query *query, const struct needle *needle);
size_t edit_filter_rows(const struct query *query, const struct needle *needle);
