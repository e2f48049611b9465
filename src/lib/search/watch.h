/* Watches a search for signs that the patterns miss what the user is after: a regex that passes
 * over overlapping matches, and a file of patterns that are longer than every record. */
#pragma once

#include "search/input.h"

/* All zeros to begin with. Only the thread that commits may use it. */
struct misses {
    const struct prepared *prepared; /* of the current input */
    struct needle_motif *motifs;     /* by needle; `rows` is set for the regexes that are watched */
    size_t motif_count;
    bool overlap_noted;

    /* The pattern file whose shortest hit is longest, and that hit's length. */
    const char *file;
    uint64_t shortest_hit;
    uint64_t longest_record;
    bool cut_short; /* some records were not seen */
};

void misses_begin_input(struct misses *misses, const struct settings *settings,
                        const struct input *input);
void misses_watch(struct misses *misses, const struct input *input, const struct hit_range *range,
                  struct notes *notes);
/* Adds the notes that need the whole run. */
void misses_finish(const struct misses *misses, struct notes *notes);
void misses_free(struct misses *misses);
