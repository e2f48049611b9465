/* The run's patterns, made ready once for each alphabet that an input turns out to have. */
#pragma once

#include <stdbool.h>

#include "engine/plan.h"
#include "input/reader.h"
#include "match/framing.h"
#include "match/legend.h"
#include "match/translation.h"
#include "run/settings.h"

struct catalog;

/* Read-only once the catalog has handed it out, but for `announced`. */
struct prepared {
    enum alphabet alphabet;
    bool failed;
    struct fault fault;
    struct pattern_set patterns;
    bool could_be_dna; /* the patterns, though the alphabet is another */
    struct primer_pairs pairs;
    struct query *query; /* NULL under --ids, as is the plan */
    struct plan *plan;
    struct framing *framing; /* in the plan's place, if the query needs one */
    struct translation *translation;
    struct hit_legend legend;
    struct notes notes;
    struct buffer explanation; /* lines for --explain */
    bool announced; /* the notes or the fault have been printed; for the thread that commits */
};

/* Reads the pattern files. `settings` must outlive the catalog. */
struct catalog *catalog_create(const struct settings *settings, struct fault *fault);
void catalog_free(struct catalog *catalog);

/* Only loads the patterns, as pattern_load does. */
bool catalog_load(const struct catalog *catalog, enum alphabet alphabet, struct pattern_set *set,
                  struct notes *notes, struct fault *fault);

/* The patterns whose names --split gives to files: those of the alphabet that is given, or else of
 * the first in which they can be read. */
struct prepared *catalog_prepare_names(struct catalog *catalog);

/* Both may be called from any thread, and never return NULL. */
struct prepared *catalog_prepare(struct catalog *catalog, enum alphabet alphabet);
struct prepared *catalog_prepare_for(struct catalog *catalog, const struct input_facts *facts);
