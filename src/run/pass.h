/* One pass over the inputs: it opens, reads and searches them on the driver, and gives their hits
 * to a client, which prints them or maps reads by them. */
#pragma once

#include "report/reporter.h"
#include "run/input.h"

/* Each function is given the pass's context. */
struct pass_client {
    /* On any thread. Before an input is opened: may refuse a path. May be NULL. */
    bool (*may_read)(void *context, const char *path, struct fault *fault);
    /* On any thread. Once it is open: sets its matcher, or refuses it. */
    bool (*admit)(void *context, struct input *input);

    /* With several threads, each prepares what it can of a range's results as a draft, using a
     * drafter of its own. It returns the draft's size, which steers that of later jobs. */
    size_t draft_size; /* drafts start zeroed and are reused */
    void *(*create_drafter)(void *context);
    void (*free_drafter)(void *drafter);
    size_t (*draft)(void *drafter, const struct input *input, const struct hit_range *range,
                    void *draft);
    void (*release_draft)(void *draft);

    /* The rest come in order. `begin` is called for every input, and must not say to go on with one
     * that was not admitted; `end` is called for those that it went on with. */
    enum report_verdict (*begin)(void *context, struct input *input);
    /* Before the chunk's first range. */
    enum report_verdict (*note)(void *context, struct input *input, struct chunk *chunk);
    /* `draft` is NULL if the range has none. */
    enum report_verdict (*take)(void *context, struct input *input, const struct hit_range *range,
                                const void *draft);
    enum report_verdict (*end)(void *context, struct input *input);
    /* Tells of a fault that cut an input short. */
    enum report_verdict (*fail)(void *context, const struct fault *fault);
};

struct pass_request {
    const struct settings *settings;
    struct console *console;
    struct walk *walk;
    struct index *index;          /* may be NULL; the index to search, if it is open already */
    struct source_copies *copies; /* may be NULL; for inputs that will be passed over again */
    const struct pass_client *client;
    void *context;
};

/* The files of the settings, or their index. */
struct walk *pass_open_walk(const struct settings *settings);

void pass_run(const struct pass_request *request);
