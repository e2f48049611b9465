/* An input's format and alphabet are guessed from its start. These give the notes for a guess that
 * may be costing hits. */
#pragma once

#include "input/reader.h"
#include "run/catalog.h"

/* What the rest of an input may still show. */
enum guess {
    GUESS_SETTLED,
    GUESS_PROTEIN,    /* a record of DNA would put it in doubt */
    GUESS_ANNOTATION, /* GFF3 may go on with sequences */
};

/* Whether a user may have meant the patterns as DNA, though they were loaded as something else. */
bool guesses_could_be_dna(const struct pattern_set *patterns);

/* Adds the notes that the input's start calls for. */
void guesses_note_start(const struct settings *settings, const struct input_facts *facts,
                        const struct prepared *prepared, struct notes *notes);

enum guess guesses_left_open(const struct settings *settings, const struct input_facts *facts,
                             const struct prepared *prepared);

/* Adds a note to the chunk if it puts the guess in doubt. */
void guesses_note_chunk(enum guess guess, const char *name, struct chunk *chunk);

/* Whether a chunk's notes have such a note, which settles the guess. */
bool guesses_are_noted(const struct notes *notes);
