/* One input, from its name to its chunks. It is a file, two files of mates, an index, or a sequence
 * in memory, and once it is open they all look alike. */
#pragma once

#include <stdatomic.h>

#include "input/source/walk.h"
#include "search/guesses.h"

struct index;
struct input;

/* How all the inputs of a pass are read. */
struct input_request {
    const struct search_options *options;
    struct source_options source;
    bool indexed;        /* the paths are of indexes */
    struct index *index; /* may be NULL; that index, if it is open already */
    bool headers_only;   /* the letters will not be looked at */
    bool may_stop_early; /* the client may want no more before the inputs end */
    bool prompt;         /* as in struct reader_request */
    bool explains;
    /* May be NULL. Once it is set, waiting for a pipe ends in a fault. */
    const atomic_bool *cancelled;
};

/* Where chunks come from. */
struct input_kind {
    /* Sets `source` and `facts`, or the fault. */
    bool (*open)(const struct input_request *request, struct input *input);
    /* May be NULL. Called once `goal` and `shape` are set. */
    void (*start)(const struct input_request *request, struct input *input);
    /* As reader_poll. */
    enum read_result (*read)(struct input *input, struct chunk *chunk, struct fault *fault);
    void (*close)(struct input *input); /* may be NULL */
    bool heeds_cuts;    /* it can end its slices where the shape's `find_cut` allows */
    bool skips_records; /* it may leave out records that have no hit */
};

enum input_sharing {
    INPUT_SHARED,  /* all threads take chunks of it */
    INPUT_PRIVATE, /* small: one thread opens and reads it, while others take the next files */
    /* Shared, but opened only when all earlier inputs are done. Opening a FIFO can block for ever,
     * and the search may end before it needs this input. */
    INPUT_IN_TURN,
};

struct input {
    const struct input_kind *kind;
    void *source;   /* the kind's own state */
    char *paths[2]; /* the second only for --paired */
    enum input_sharing sharing;
    struct source_copy *copy; /* may be NULL */
    bool failed;
    struct input_facts facts; /* its name is NULL until the input is open */

    /* Set as the input is admitted. */
    const struct compiled *compiled; /* NULL if the goal's matcher is the client's own */
    struct finder_goal goal;
    struct needs needs;
    _Atomic enum guess guess;

    struct chunk_shape shape;
    struct buffer explanation; /* lines for --explain */
    atomic_size_t job_letters; /* letters per job; a much longer chunk is split among jobs */
    bool begun;                /* the client's `begin` went on, and its `end` is still due */
    atomic_bool abandoned;     /* the rest need not be read */
    struct fault fault;
};

/* Returns the walk's next input, not yet open, or NULL after the last. A name that could not be
 * listed comes as an input with `failed` set. */
struct input *input_next(const struct input_request *request, struct walk *walk);
void input_free(struct input *input);

/* Sets an open input up for the search, and returns whether it can be searched. If not, either
 * `failed` is set, or the patterns are wrong in its alphabet. */
bool input_admit(struct input *input, const struct search *search, const struct needs *needs);

/* Decides how to cut an admitted input into chunks. */
void input_plan_chunks(const struct input_request *request, struct input *input);

/* Readies a chunk for the finder, and returns whether it has circular records. Any thread may call
 * this. */
bool input_lay_out(const struct search_options *options, const struct input *input,
                   struct chunk *chunk);

/* Whether the path is of a regular file that starts as an index does. */
bool input_is_index(const char *path);

/* Fails if the options need what an index does not keep. */
bool input_check_index(const struct search_options *options, const char *path, struct fault *fault);

/* An estimate of the letters in these files, or 0 if unknown. */
uint64_t input_expected_letters(const char *const *paths, size_t count);
