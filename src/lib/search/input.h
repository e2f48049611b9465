/* One input (a file, two files of mates, or an index), from its name to its chunks. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#include "index/reader.h"
#include "input/reader.h"
#include "input/source/walk.h"
#include "match/finder.h"
#include "run/settings.h"
#include "search/guesses.h"

enum input_sharing {
    INPUT_SHARED,  /* all threads take chunks of it */
    INPUT_PRIVATE, /* small: one thread opens and reads it, while others take the next files */
    /* Shared, but opened only when all earlier inputs are done. Opening a FIFO can block for ever,
     * and the search may end before it needs this input. */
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

    /* The pass's client sets these when it admits the input. */
    struct prepared *prepared; /* may be NULL */
    struct matcher matcher;
    bool keep_raw;
    bool uses_seeds; /* with an index, read only where its seeds point; needs `prepared` */
    _Atomic enum guess guess;

    struct chunk_shape shape;
    atomic_size_t job_letters; /* letters per job; a much longer chunk is split among jobs */
    bool begun;                /* the client's `begin` went on, and its `end` is still due */
    atomic_bool abandoned;     /* the rest need not be read */
};

/* Returns the next input, not yet open, or NULL after the last. A name that could not be listed
 * comes as an input with `failed` set. */
struct input *input_next(const struct settings *settings, struct walk *walk);

/* Opens the input and fills in its facts, or sets its fault. Under --index, `index` is the index if
 * it is open already, and otherwise NULL. */
bool input_open(const struct settings *settings, struct input *input, struct index *index);

/* Decides how to cut the input into chunks. Call it after the input has been admitted. */
void input_plan_chunks(const struct settings *settings, struct input *input);

/* As reader_poll. A private input never gives READ_LATER. */
enum read_result input_read(struct input *input, struct chunk *chunk, struct fault *fault);

/* Readies a chunk for the finder, and returns whether it has circular records. Any thread may call
 * this. */
bool input_lay_out(const struct settings *settings, const struct input *input, struct chunk *chunk);

void input_free(struct input *input);
