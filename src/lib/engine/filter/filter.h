/* The interface of a vector filter. A filter rules out most starts and hands the rest to a
 * verifier. It may pass too much, but never too little. */
#pragma once

#include "base/buffer.h"
#include "base/memory.h"
#include "engine/filter/seed_shape.h"
#include "engine/filter/site_shape.h"
#include "engine/filter/verifier.h"

/* The first member of each filter's state, which is read-only. The query must outlive it. */
struct filter {
    void (*release)(void *state); /* frees what the state holds, not the state itself */
    void *(*create_scratch)(const void *state);
    void (*free_scratch)(void *scratch);
    void (*apply)(const void *state, void *scratch, struct verifier *verifier);
    struct buffer description; /* for --explain */
    size_t preferred_letters;  /* per scan, for full speed; 0 if any number will do */
};

static inline void filter_free(struct filter *filter)
{
    if (filter == NULL)
        return;
    filter->release(filter);
    buffer_free(&filter->description);
    memory_free(filter);
}

/* For exact needles and mismatches. Each needle's letters are tested against bit planes of the
 * text. */
struct filter *probe_filter_compile(const struct query *query, const struct simd_kernels *kernels);

/* Receives one block's candidates for the needle at `index`. They are `base + starts[i]`, in
 * ascending order, and some may lie just outside the scan's range. Returns false to stop the
 * scan. */
typedef bool probe_visitor(void *context, size_t index, size_t base, const uint32_t *starts,
                           size_t count);

/* Gives direct access to the starts that pass the probe filter, which is how the site filter finds
 * its sites. `state` and `scratch` belong to a filter from probe_filter_compile. */
void probe_filter_visit(const void *state, void *scratch, const struct scan *scan,
                        probe_visitor *visit, void *context);

/* For edits. A window of each needle's matrix is computed in many stretches of the text at once. */
struct filter *edit_filter_compile(const struct query *query, const struct simd_kernels *kernels);

/* For many needles, with any kind of error. Their segments are looked up in one table. Every needle
 * must fit the shape. Under --text-iupac, it can miss hits that contain an ambiguity code of the
 * text, so the caller must search for those separately. */
struct filter *seed_filter_compile(const struct query *query, const struct simd_kernels *kernels,
                                   struct seed_shape shape);

/* For guides, with mismatches or edits. Keys are looked up only where the protected end matches. */
struct filter *site_filter_compile(const struct query *query, const struct simd_kernels *kernels,
                                   const struct site_shape *shape);

/* For the cost model: how many of a needle's letters the probe filter and the edit filter expect to
 * use, on text without repeats, and the bytes that the seed filter's bitmap takes. */
size_t probe_filter_letters(const struct query *query, const struct needle *needle);
size_t edit_filter_rows(const struct query *query, const struct needle *needle);
size_t seed_filter_bitmap_size(double keys);
