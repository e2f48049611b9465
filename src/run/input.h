/* One input of a search (a file, or two files of mates), from its name to its end. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#include "index/tour.h"
#include "input/reader.h"
#include "input/source/walk.h"
#include "match/finder.h"
#include "run/guesses.h"
#include "run/run.h"

enum input_sharing {
    INPUT_SHARED,  /* all threads take chunks of it */
    INPUT_PRIVATE, /* small: one thread opens and reads it, while others take the next files */
    INPUT_IN_TURN, /* a stream that may be left early: reading ahead could wait for ever */
};

struct input {
    char *paths[2]; /* the second only for --paired */
    enum input_sharing sharing;
    bool failed;
    struct fault fault;

    struct reader *reader; /* NULL for an index */
    struct tour tour;
    struct input_facts facts; /* its name is NULL until the input is open */
    struct prepared *prepared;
    struct report_needs needs;
    struct chunk_shape shape;
    enum guess guess;

    bool begun;            /* for the reporting stage: it owes the reporter an end */
    atomic_bool abandoned; /* the rest need not be read */
};

/* NULL after the last. A name that could not be listed comes as a failed input. */
struct input *input_next(const struct run *run, struct walk *walk);

/* Returns whether there is anything to read. */
bool input_open(const struct run *run, struct input *input);

enum read_result input_read(struct input *input, struct finding *finding, struct fault *fault);

/* For the reporting stage. Beginning prints why an input cannot be searched, and abandons it. */
void input_begin_report(struct run *run, struct input *input);
enum report_verdict input_end_report(struct run *run, struct input *input);

void input_free(struct input *input);
