/* The run's patterns, loaded and planned once for each alphabet that an input turns out to have. */
#pragma once

#include <stdbool.h>

#include "engine/plan.h"
#include "input/reader.h"
#include "match/legend.h"
#include "match/record_ends.h"
#include "match/translation.h"
#include "run/settings.h"

struct catalog;

/* The patterns and their plan for one alphabet. Once the catalog has handed this out, only the
 * fields for messages change: `notes`, `explanation` and `announced`. */
struct prepared {
    enum alphabet alphabet;
    bool failed;
    struct fault fault;
    struct pattern_set patterns;
    bool could_be_dna; /* the patterns look like DNA, though the alphabet is not dna */
    size_t *text_ends; /* by typed pattern or file, how many patterns there are up to its last */
    struct primer_pairs pairs;
    struct samples samples;
    struct query *query; /* NULL under --ids, as is the plan */
    struct plan *plan;
    struct framing *framing; /* replaces `plan` if the query needs framing */
    struct translation *translation;
    struct hit_legend legend;
    struct notes notes;
    struct buffer explanation; /* lines for --explain */
    bool announced;            /* the notes or the fault have been printed; only commits use this */
};

/* Reads the pattern files. `settings` must outlive the catalog. */
struct catalog *catalog_create(const struct settings *settings, struct fault *fault);
void catalog_free(struct catalog *catalog);

/* Loads the patterns into `set` as pattern_load does, without building a query or a plan. */
bool catalog_load(const struct catalog *catalog, enum alphabet alphabet, struct pattern_set *set,
                  size_t *text_ends, struct notes *notes, struct fault *fault);

/* Prepares the patterns before any input is open, as --split needs their names. Uses the alphabet
 * that was given, or else the first one in which the patterns are valid. */
struct prepared *catalog_prepare_names(struct catalog *catalog);

/* Both may be called from any thread, and never return NULL: check `failed` in the result. */
struct prepared *catalog_prepare(struct catalog *catalog, enum alphabet alphabet);
struct prepared *catalog_prepare_for(struct catalog *catalog, const struct input_facts *facts);
