/* An input's format and alphabet are guessed from its start. These functions add a note when a
 * wrong guess may be costing the user hits. */
#pragma once

#include "input/reader.h"
#include "search/search.h"

/* The guess, if any, that later chunks of the input could still show to be wrong. */
enum guess {
    GUESS_SETTLED,
    GUESS_PROTEIN,    /* read as protein, but a later record may look like DNA */
    GUESS_ANNOTATION, /* GFF3 read as text, but sequences may follow */
};

/* Whether a user may have meant the patterns as DNA, though they were loaded as something else. */
bool guesses_could_be_dna(const struct pattern_set *patterns);

/* Adds the notes that the input's start calls for. */
void guesses_note_start(const struct search_options *options, const struct input_facts *facts,
                        const struct compiled *compiled, struct notes *notes);

enum guess guesses_left_open(const struct search_options *options, const struct input_facts *facts,
                             const struct compiled *compiled);

/* Adds a note to the chunk if it puts the guess in doubt. */
void guesses_note_chunk(enum guess guess, const char *name, struct chunk *chunk);

/* Whether `notes` holds a note from guesses_note_chunk. If so, later chunks need no check. */
bool guesses_are_noted(const struct notes *notes);
