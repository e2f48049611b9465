/* The loop that all ordered work goes through. A job is cut (one at a time, which fixes the order),
 * worked on (side by side) and committed (one at a time, in order). No thread waits for its turn:
 * it commits if it can, else cuts a job and works on it, and else runs one of the pool's tasks. */
#pragma once

#include "base/pool.h"

enum cut_result {
    CUT_JOB,
    CUT_LATER, /* once a task is done, or a job is committed */
    CUT_END,
};

struct cut {
    enum cut_result result;
    bool more;   /* another job is likely, and so is worth a thread */
    size_t size; /* bytes held; cutting pauses while the jobs under way hold a great deal */
};

/* A worker is one thread's own state. Those two functions may be NULL. */
struct job_kind {
    size_t size; /* jobs start zeroed and are reused */
    void *(*create_worker)(void *context);
    void (*free_worker)(void *worker);
    /* `alone` says that all earlier jobs are committed. */
    struct cut (*cut)(void *context, void *job, bool alone);
    void (*work)(void *context, void *worker, void *job);
    /* Returns false to stop; the jobs under way then go uncommitted. */
    bool (*commit)(void *context, void *worker, void *job);
    void (*release)(void *context, void *job); /* what it holds, not the job itself */
};

/* Returns once no thread is at a job any more. The calling thread takes part. */
void driver_run(struct pool *pool, const struct job_kind *kind, void *context);
