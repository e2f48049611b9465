/* One pass over the inputs: it opens, reads and searches them on the driver, and gives their hits
 * to a client. The clients are run/search.c, which prints hits, and mapping/scan.c, which maps
 * reads. */
#pragma once

#include "report/reporter.h"
#include "search/input.h"

/* Each function is given the pass's context. */
struct pass_client {
    /* Called on any thread before an input is opened; returns false to refuse the path. May be
     * NULL. */
    bool (*may_read)(void *context, const char *path, struct fault *fault);
    /* Called on any thread once an input is open. Sets the input's matcher, or returns false to
     * refuse the input. */
    bool (*admit)(void *context, struct input *input);

    /* With several threads, each has a drafter of its own, with which it prepares what it can of a
     * range's results. `draft` returns the bytes that it produced, from which the pass chooses the
     * size of later jobs. */
    size_t draft_size; /* of the client's draft struct; drafts start zeroed and are reused */
    void *(*create_drafter)(void *context);
    void (*free_drafter)(void *drafter);
    size_t (*draft)(void *drafter, const struct input *input, const struct hit_range *range,
                    void *draft);
    void (*release_draft)(void *draft);

    /* The remaining functions are called one at a time, in input order. `begin` is called for every
     * input, even one that failed or was refused, and must not return REPORT_GO_ON for those. `end`
     * is called only if `begin` returned REPORT_GO_ON. */
    enum report_verdict (*begin)(void *context, struct input *input);
    /* Called before a chunk's first range, to handle the chunk's notes. */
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

/* Starts a walk over the files that the settings name or, under --index, over the index alone. */
struct walk *pass_open_walk(const struct settings *settings);

void pass_run(const struct pass_request *request);
