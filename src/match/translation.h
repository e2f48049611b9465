/* --translate: a search for protein in the reading frames of dna. Each frame of a range becomes a
 * record of a view, which is searched like any protein, and its hits get the dna's positions back.
 *
 *     dna       ATGAAATGG      + frames   MKW  *N  EM
 *                              - frames   PFH  HF  IS     read from the right end
 */
#pragma once

#include "engine/filter/packed.h"
#include "match/scanner.h"
#include "match/view.h"
#include "pattern/genetic_code.h"

/* What to read. The query itself knows neither strands nor a window. */
struct translation {
    struct genetic_code code;
    uint16_t pairs[2][1 << 12]; /* by strand and six packed bases, two residues as that strand reads
                                   them */
    enum strands strands;
    struct window window;
    const struct simd_kernels *kernels;
};

/* Release with free(). */
struct translation *translation_create(unsigned code, const struct match_options *options,
                                       const struct simd_kernels *kernels);

/* The letters of dna that a slice needs around its range, if the protein's would need `residues`.
 */
size_t translation_margin(const struct translation *translation, size_t residues);

/* One thread's. All zeros is a new one. */
struct translator {
    struct view view;
    struct buffer readings; /* one for each part of the view */
    struct packed_text packed;
    struct hit_list found;
    struct hit_list spare;
};

void translator_free(struct translator *translator);

/* As scanner_scan, with the protein query. */
struct protein_search {
    const struct query *query;
    bool (*scan)(void *context, struct chunk_scan request, struct hit_list *hits,
                 struct fault *fault);
    void *context;
};

/* As scanner_scan. A hit's `needle` is twice the pattern, plus 1 for strand -. */
bool translation_scan(const struct translation *translation, struct translator *translator,
                      const struct protein_search *search, struct chunk_scan request,
                      struct hit_list *hits, struct fault *fault);
