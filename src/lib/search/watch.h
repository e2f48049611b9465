/* Watches a run for signs that it misses what the user is after, and words the notes: those of the
 * patterns, of guesses about each input, of a regex that passes over overlapping matches, of
 * patterns that are longer than every record, and of tied records. */
#pragma once

#include "search/input.h"

/* All zeros to begin with. One thread at a time may use it, in input order. */
struct watch {
    bool announced[ALPHABET_COUNT];
    const struct compiled *compiled; /* of the current input */

    struct needle_motif *motifs; /* by id; `rows` is set for the regexes that are watched */
    size_t motif_count;
    bool overlap_noted;

    /* The pattern file whose shortest hit is longest, and that hit's length. */
    const char *file;
    uint64_t shortest_hit;
    uint64_t longest_record;
    bool lengths_unknown;

    uint64_t record_count; /* only under --best unique; a pair counts once */
    bool within_pair;
};

/* Returns whether these patterns are new to the run, and if so adds their notes. */
bool watch_announce(struct watch *watch, const struct compiled *compiled, struct notes *notes);

/* These three take an admitted input. The second comes before a chunk's first range. */
void watch_begin_input(struct watch *watch, const struct search_options *options,
                       const struct input *input, struct notes *notes);
void watch_chunk(struct watch *watch, struct input *input, struct chunk *chunk,
                 struct notes *notes);
void watch_range(struct watch *watch, const struct input *input, const struct hit_range *range,
                 struct notes *notes);

/* Adds the notes that need the whole run. Call it only if every input was read to its end. */
void watch_finish(const struct watch *watch, uint64_t tied_count, struct notes *notes);
void watch_free(struct watch *watch);
