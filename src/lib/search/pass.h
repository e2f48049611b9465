/* One pass over the inputs: it opens, reads and searches them on the driver, and gives their hits
 * to a client. */
#pragma once

#include "input/source/copy.h"
#include "search/input.h"

/* What a client wants next. */
enum verdict {
    VERDICT_GO_ON,
    VERDICT_INPUT_DONE, /* the rest of this input changes nothing */
    VERDICT_ALL_DONE,   /* nor does any later input */
    VERDICT_FAILED,     /* the client cannot go on */
};

/* Each function is given the pass's context. */
struct pass_client {
    /* Called on any thread before an input is opened; returns false to refuse the path. May be
     * NULL. */
    bool (*may_read)(void *context, const char *path, struct fault *fault);
    /* Called on any thread once an input is open. Sets the input's goal, as input_admit does, or
     * returns false to refuse the input. */
    bool (*admit)(void *context, struct input *input);

    /* With several threads, each has a drafter of its own, with which it prepares what it can of a
     * range's results. `draft` returns the bytes that it produced, from which the pass chooses the
     * size of later jobs. All five may be zeros. */
    size_t draft_size; /* of the client's draft struct; drafts start zeroed and are reused */
    void *(*create_drafter)(void *context);
    void (*free_drafter)(void *drafter);
    size_t (*draft)(void *drafter, const struct input *input, const struct hit_range *range,
                    void *draft);
    void (*release_draft)(void *draft);

    /* The remaining functions are called one at a time, in input order. `begin` is called for every
     * input, even one that failed or was refused, and must not return VERDICT_GO_ON for those.
     * `end` is called only if `begin` returned VERDICT_GO_ON. */
    enum verdict (*begin)(void *context, struct input *input);
    /* Called before a chunk's first range. */
    enum verdict (*begin_chunk)(void *context, struct input *input, struct chunk *chunk);
    /* `draft` is NULL if the range has none. */
    enum verdict (*take)(void *context, struct input *input, const struct hit_range *range,
                         const void *draft);
    enum verdict (*end)(void *context, struct input *input);
    /* Tells of a fault that cut an input short. */
    enum verdict (*fail)(void *context, const struct fault *fault);
};

struct pass_request {
    struct input_request inputs;
    struct walk *walk;
    struct source_copies *copies; /* may be NULL; for inputs that will be passed over again */
    const struct pass_client *client;
    void *context;
};

void pass_run(const struct pass_request *request);
