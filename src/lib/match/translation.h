/* --translate: searches for protein patterns in the reading frames of dna. translation.c has a
 * worked example. */
#pragma once

#include "base/memory.h"
#include "engine/filter/packed.h"
#include "match/scanner.h"
#include "match/view.h"
#include "pattern/genetic_code.h"

/* How to translate. The strands and the window are kept here because they apply to the dna, and the
 * protein query has neither. */
struct translation {
    struct genetic_code code;
    /* By strand and by six packed bases, the two residues that the strand reads there. */
    uint16_t pairs[2][1 << 12];
    enum strands strands;
    struct window window;
    const struct simd_kernels *kernels;
};

/* Release with memory_free(). */
struct translation *translation_create(unsigned code, const struct match_options *options,
                                       const struct simd_kernels *kernels);

/* The margin that a slice of dna needs, given the margin of the protein search in residues. */
size_t translation_margin(const struct translation *translation, size_t residues);

/* One thread's working memory. All zeros is a new translator. */
struct translator {
    struct view view;
    struct buffer readings; /* a struct reading for each part of the view */
    struct packed_text packed;
    struct hit_list found;
    struct hit_list spare;
};

void translator_free(struct translator *translator);

/* The search to run on the residues. `scan` has the same contract as scanner_scan. */
struct protein_search {
    const struct query *query;
    bool (*scan)(void *context, struct chunk_scan request, struct hit_list *hits,
                 struct fault *fault);
    void *context;
};

/* Has the same contract as scanner_scan. Hits have the dna's offsets, and their `needle` is twice
 * the pattern, plus 1 for strand -. */
bool translation_scan(const struct translation *translation, struct translator *translator,
                      const struct protein_search *search, struct chunk_scan request,
                      struct hit_list *hits, struct fault *fault);
