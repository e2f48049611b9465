/* A search: checked options, and their patterns compiled for each alphabet that an input turns out
 * to have. Any number of threads may use it at once. */
#pragma once

#include "pattern/samples.h"
#include "search/options.h"

struct search;

/* These change only the speed and what is told. */
struct search_setup {
    const struct simd_kernels *kernels;
    uint64_t expected_letters; /* in all inputs; 0 if unknown */
    bool explains;
    bool no_notes; /* those that take time to work out may be left out */
};

/* The patterns in one alphabet. It does not change once it has been handed out. */
struct compiled {
    enum alphabet alphabet;
    bool failed;
    struct fault fault;

    struct pattern_set patterns;
    size_t *text_ends; /* by typed pattern or file, how many patterns there are up to its last */
    bool could_be_dna; /* the patterns look like DNA, though the alphabet is not dna */
    struct samples samples;
    struct matcher *matcher; /* NULL if there are no patterns */

    struct notes notes;
    struct buffer explanation; /* lines for --explain */
};

/* Reads the pattern files. `options` must outlive the search. */
struct search *search_create(const struct search_options *options, struct search_setup setup,
                             struct fault *fault);
void search_free(struct search *search);
/* Frees only what has been compiled, which no ledger holds (ledger_once). Both accept NULL. */
void search_free_compiled(struct search *search);

const struct search_options *search_options_of(const struct search *search);

/* Loads the patterns into `set`, without compiling them. */
bool search_load(const struct search *search, enum alphabet alphabet, struct pattern_set *set,
                 struct notes *notes, struct fault *fault);

/* Both compile the patterns if no thread has yet, and never return NULL: check `failed`. The first
 * is for use before any input is open. It takes the alphabet that was given, or else the first in
 * which the patterns are valid. */
const struct compiled *search_for_any_input(const struct search *search);
const struct compiled *search_for_input(const struct search *search,
                                        const struct input_facts *facts);

/* Fails if the options cannot work on such an input. */
bool search_suits(const struct search *search, const struct input_facts *facts,
                  struct fault *fault);
