/* One input (a file, two files of mates, or an index), from its name to its chunks. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#include "index/reader.h"
#include "input/reader.h"
#include "input/source/walk.h"
#include "match/finder.h"
#include "run/guesses.h"
#include "run/settings.h"

enum input_sharing {
    INPUT_SHARED,  /* all threads take chunks of it */
    INPUT_PRIVATE, /* small: one thread opens and reads it, while others take the next files */
    /* Shared, but not opened until all before it is done: the search may end first, and opening a
     * FIFO could wait for ever. */
    INPUT_IN_TURN,
};

struct input {
    char *paths[2]; /* the second only for --paired */
    enum input_sharing sharing;
    struct source_copy *copy; /* may be NULL */
    bool failed;
    struct fault fault;

    struct reader *reader; /* NULL for an index */
    struct index_reader index_reader;
    bool owns_index;
    struct input_facts facts; /* its name is NULL until the input is open */

    /* For whoever admits the input to set. */
    struct prepared *prepared; /* may be NULL */
    struct matcher matcher;
    bool keep_raw;
    bool uses_seeds; /* of an index, to pass over letters that have no hit; needs `prepared` */
    _Atomic enum guess guess;

    struct chunk_shape shape;
    atomic_size_t job_letters; /* a chunk that is much longer is split among jobs */
    bool begun;                /* for committing: an end is owed */
    atomic_bool abandoned;     /* the rest need not be read */
};

/* NULL after the last. A name that could not be listed comes as a failed input. */
struct input *input_next(const struct settings *settings, struct walk *walk);

/* Learns the facts, or fails. Under --index, `index` may be that index, already open. */
bool input_open(const struct settings *settings, struct input *input, struct index *index);

/* Once it is admitted: decides how to cut it. */
void input_plan_chunks(const struct settings *settings, struct input *input);

/* As reader_poll. A private input never gives READ_LATER. */
enum read_result input_read(struct input *input, struct chunk *chunk, struct fault *fault);

/* Readies a chunk for the finder, and returns whether it has circular records. Any thread may. */
bool input_lay_out(const struct settings *settings, const struct input *input, struct chunk *chunk);

void input_free(struct input *input);
